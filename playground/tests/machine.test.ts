// The VM's tab.

import assert from "node:assert/strict";
import { test } from "node:test";

import type { BrowserContextOptions, Locator, Page } from "playwright-core";

import { becomes, isInView, lit, openTab, press, rows, testInEachSize, withProgram } from "./browser";

async function recorded(code: string, size?: BrowserContextOptions): Promise<[Page, Locator]> {
  const page = await withProgram(code, size);
  const view = await openTab(page, "VM");
  await press(page, code.includes("‸") ? "Start at cursor" : "Start");
  await view.locator(".board").waitFor();
  return [page, view];
}

testInEachSize("the VM steps both ways, with frames, registers and output", async (size) => {
  const [page, view] = await recorded(
    'fun add(a, b) {\n  var sum = ‸a + b;\n  return sum;\n}\nprint "go";\nprint add(2, 3);',
    size,
  );
  assert.deepEqual(await rows(view, ".instruction.current, .caption"), ["0 Add r3, r1, r2", "Add Puts r1 + r2 in r3."]);
  assert.equal(await lit(page), "a + b");
  assert.deepEqual(await rows(view, ".frame h3"), ["add(2, 3) line 2", "<script> line 6"]);
  await press(page, "Step");
  assert.deepEqual(await rows(view, ".frame .slot"), ["r1 a 2", "r2 b 3", "r3 sum 5"]);
  assert.deepEqual(await rows(view, ".changed, .printed"), ["r3 sum 5", "go"]);
  await press(page, "Back");
  assert.deepEqual(await rows(view, ".frame .slot"), ["r1 a 2", "r2 b 3"]);
  await view.getByRole("slider").press("End");
  assert.deepEqual(await rows(view, ".hint, .printed"), ["The program ended with exit code 0.", "go 5"]);
});

testInEachSize("arrows lead to a closure and its captured variable, which lights up when it changes", async (size) => {
  const [page, view] = await recorded("fun make() { var n = 0; return () => {\n‸n = 7; }; }\nmake()();", size);
  const heap = view.getByLabel("Heap");
  assert.deepEqual(await rows(heap, ".card"), ["closure <fn anonymous> n cell", "cell value 0"]);
  const tips = await view
    .locator(".arrow :last-child")
    .evaluateAll((all) =>
      all.map((it) => it.getBoundingClientRect()).map(({ left, right, top }) => ({ left, right, top })),
    );
  const [closure, cell] = [
    await heap.locator("h3").first().boundingBox(),
    await heap.locator("h3").last().boundingBox(),
  ];
  assert.ok(tips[0] && tips[1] && closure && cell && tips.length === 2);
  const misses = [
    tips[0].right - closure.x,
    tips[0].top - closure.y - 7,
    tips[1].left - cell.x - cell.width,
    tips[1].top - cell.y - 7,
  ];
  assert.ok(
    misses.every((miss) => Math.abs(miss) < 4),
    String(misses),
  );
  await view.locator(".slot", { hasText: "(closure)" }).hover();
  assert.deepEqual(await rows(heap, ".followed h3"), ["closure <fn anonymous>"]);
  await press(page, "Step");
  assert.deepEqual(await rows(heap, ".changed"), ["value 7"]);
});

testInEachSize("garbage is marked, and fades at a collection", async (size) => {
  const [page, view] = await recorded("class P {} var p = P(); p.x = 1;\n‸p = nil;\nwhile (true) {}", size);
  const heap = view.getByLabel("Heap");
  assert.deepEqual(await rows(heap, ".card"), ["P instance x 1"]);
  await press(page, "Step");
  assert.deepEqual(await rows(heap, ".card"), ["P instance garbage x 1"]);
  await view.getByRole("slider").fill("9");
  assert.deepEqual(await rows(heap, "h2, .card"), ["Heap, at a collection", "P instance collected x 1"]);
  await becomes(() => heap.locator(".card").evaluate((it) => getComputedStyle(it).opacity), "0.3");
  await press(page, "Step");
  assert.equal(await heap.locator(".card").count(), 0);
});

testInEachSize("a step keeps the board where it is scrolled, and the output at its newest line", async (size) => {
  const globals = Array.from({ length: 40 }, (_, index) => `var g${index};`).join("");
  const deep = "fun f(n) { if (n > 1) return f(n - 1);\n‸while (true) print n += 1; }\nf(50);";
  const [page, view] = await recorded(globals + deep, size);
  assert.deepEqual(await rows(view.getByLabel("Frames"), ".hint"), ["and 31 more"]);
  assert.equal(await view.locator(".card", { hasText: "Globals" }).locator(".slot").count(), 41);

  await view.getByRole("slider").fill("98");
  await view.locator(".state").evaluate((it) => (it.scrollTop = 500));
  const controls = async () => Promise.all((await view.locator(".stepper > *").all()).map((it) => it.boundingBox()));
  const before = await controls();
  for (let step = 0; step < 5; step++) await press(page, "Step");
  assert.deepEqual(await controls(), before);
  assert.ok(Math.abs((await view.locator(".state").evaluate((it) => it.scrollTop)) - 500) < 30);
  assert.ok(
    await view
      .getByLabel("Printed")
      .evaluate((it) => it.scrollTop > 0 && it.scrollHeight - it.scrollTop - it.clientHeight < 2),
  );

  await view.getByRole("slider").fill("4887");
  assert.ok(await isInView(view.locator(".position")));
  assert.ok(await view.locator(".position").evaluate((it) => it.scrollWidth <= it.clientWidth));
});

testInEachSize("a long name leaves its value readable", async (size) => {
  const [, view] = await recorded("{ var numberOfMeasurements = 12345.678;\n‸print 1; }", size);
  const value = await view.locator(".value", { hasText: "12345.678" }).boundingBox();
  assert.equal(value?.height, 20);
});

test("a recording of an endless program ends, and one that never starts can be stopped", async () => {
  const page = await withProgram("var n = 0;\nwhile (n >= 0) n += 1;\nprint ‸n;");
  const view = await openTab(page, "VM");
  await press(page, "Start");
  await view.getByRole("slider").press("End");
  await view.getByText("The recording ends here, after 5000 instructions").waitFor();
  await press(page, "Start at cursor");
  await press(page, "Stop");
  await view.getByText("Stopped.").waitFor();
});
