// What a recording of the VM says of each step, with no page around it.

import assert from "node:assert/strict";
import { test } from "node:test";

import { ask } from "./modules";

/** Each step's cards as lines, such as `f(1): n=1`. A temporary is left out. */
async function boards(code: string, line?: number) {
  const outcome = await ask({ kind: "record", code, strict: false, mostSteps: 5000, line });
  assert.ok("value" in outcome, JSON.stringify(outcome));
  const { steps, cards, slots } = outcome.value;
  const text = (index: number) => {
    const card = cards[index] ?? assert.fail();
    const named = card.slots.flatMap((slot) => slots[slot] ?? []).filter(({ name }) => name);
    const parts = named.map(({ name, text, target }) => `${name}=${target === null ? text : `#${target}`}`);
    return [`${card.title}:`, ...parts, ...(card.moreSlots ? [`+${card.moreSlots}`] : [])].join(" ");
  };
  return steps.map((step) => ({
    ...step,
    frames: step.frames.map(text),
    globals: text(step.globals),
    objects: step.objects.map(text),
    garbage: step.garbage.map(text),
  }));
}

function changes<T>(items: T[]): T[] {
  return items.filter((item, index) => index === 0 || item !== items[index - 1]);
}

test("a variable has a name just while it has its value", async () => {
  const cases: [string, (string | undefined)[]][] = [
    ["for (var i in range(2)) print i;", ["0", undefined, "1"]],
    ["for (var k, i in {a: 7}) print i;", ["7"]],
    ["for (var [_, i] in [[1, 2]]) print i;", ["2"]],
    ["for (var i = 0; i < 1; i = i + 1) print i;", ["0", "1"]],
    ["{ var [j, i] = [5, 6]; print i; }", ["6"]],
    ["fun f({i}) { print i; } f({i: 3});", ["3"]],
    ["print match ([8, 9]) { [i], [_, i] => i };", ["9"]],
  ];
  for (const [code, expected] of cases) {
    const values = (await boards(code)).map(({ frames }) => / i=(\S+)/.exec(frames[0] ?? "")?.[1]);
    assert.deepEqual(changes(values), [undefined, ...expected, undefined], code);
  }
});

test("a loop's own registers say what they are", async () => {
  const [step] = await boards("for (var i in range(5, 9))\n  print i;", 2);
  assert.deepEqual(step?.frames, ["<script>: (start)=5 (position)=1 (count)=4 (step)=1 i=5"]);
});

test("a waiting frame shows its variables, and none of the registers that it has lent", async () => {
  const [step] = await boards(
    "class A { m(n, up = 1) { var k = n * 2; if (n > 0) return this.m(n - 1);\nprint k; } }\nA().m(1);",
    2,
  );
  assert.deepEqual(step?.frames, ["A.m(0, 1): this=#1 n=0 up=1 k=0", "A.m(1, 1): this=#1 n=1 up=1 k=2", "<script>:"]);
});

test("every kind of object has a card, and one that is shared has one", async () => {
  const [step] = await boards(
    `fun* g(x) { yield x; } class P { static n = 1; m() {} } var a = [1]; a.push(a);
     var b = {k: a}, c = tuple(1, 2), d = P().m, e = g(a), f = Set([3]);
     print 0;`,
    3,
  );
  assert.equal(step?.globals, "Globals: P=#1 a=#2 b=#3 c=#4 d=#5 e=#6 f=#7 g=<fn g>");
  assert.deepEqual(step.objects, [
    "class P: n=1",
    "list: 0=1 1=#2",
    'map: "k"=#2',
    "tuple: 0=1 1=2",
    "bound <fn m>: this=#8",
    "<generator g>: x=#2",
    "set: 0=3",
    "P instance:",
  ]);
});

test("what has no room is counted", async () => {
  const globals = Array.from({ length: 70 }, (_, index) => `var g${index} = [];`).join("");
  const [step] = await boards(
    `${globals} var a = [...range(100)]; fun f(n) { if (n > 1) f(n - 1); else\nprint n; }\nf(50);`,
    2,
  );
  assert.deepEqual([step?.frames.length, step?.moreFrames, step?.hasMoreObjects], [20, 31, true]);
  assert.match([step?.globals, step?.objects[0]].join(" "), / \+12 list: 0=0 .* 11=11 \+88$/);
});

test("a cycle that nothing leads to is garbage until a collection", async () => {
  const steps = await boards("var a = [1]; a.push(a); a = nil; for (var i = 0; i < 9; i = i + 1) {}");
  const states = steps.map(({ garbage, isCollecting }) => garbage.join() + (isCollecting ? " goes" : ""));
  assert.deepEqual(changes(states), ["", "list: 0=1 1=#1", "list: 0=1 1=#1 goes", ""]);
});

test("nothing is called garbage that the program can still reach", async () => {
  for (const code of [
    "math = [777];",
    "var all = {}; all[[777]] = 1;",
    "var all = [...range(20)]; all.push([777]);",
    "var all = range(2000).map(str); all.push([777]);",
    "var all = [1, 2, 3].map(n => [777]);",
    "fun f() { var kept = [777]; class A { operator -() { return kept; } } return A(); } var a = f();",
    "fun f() { var kept = [777]; return x => kept; } var h = Heap(f());",
    "fun* g() { print [[777], yield 1]; } var it = g(); it.next();",
    "fun f(n) { if (n > 0) f(n - 1); } fun g() { var kept = [777]; f(30); exit(0); } g();",
    "try { try { throw [777]; } finally { print 1; print 2; } } catch (e) { exit(0); }",
  ]) {
    const steps = await boards(`${code} print 0; print 0;`);
    assert.ok(
      steps.some(({ objects }) => objects.includes("list: 0=777")),
      code,
    );
    assert.ok(!steps.some(({ garbage }) => garbage.includes("list: 0=777")), code);
  }
});
