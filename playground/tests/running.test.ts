// Run, Stop and the limits.

import assert from "node:assert/strict";
import { test } from "node:test";

import { becomes, openTab, press, run, withProgram } from "./browser";

test("a report is in colour, after what was printed", async () => {
  const page = await withProgram('print "before";\nprint 3 * "4";');
  assert.match(await run(page), /^before\s+error\[E0301\][^]*main\.lox:2:9[^]*exit code 70/);
  const colours = await page.locator(".report span").evaluateAll((all) => all.map((it) => getComputedStyle(it).color));
  assert.ok(new Set(colours).size >= 4, String(colours));
  assert.ok(!(await page.locator(".report").innerText()).includes("\x1b"));
});

test("an endless loop leaves the page alive, and Stop keeps its output", async () => {
  const page = await withProgram('write("so far"); while (true) {}');
  await press(page, "Run");
  await becomes(() => page.locator(".printed").allTextContents(), ["so far"]);
  await (await openTab(page, "Tokens")).locator(".token").first().waitFor();
  await press(page, "Stop");
  await openTab(page, "Output");
  await becomes(() => page.locator(".printed, .status").allTextContents(), ["so far", "Stopped."]);
  await page.locator(".cm-content").press("Control+a");
  await page.keyboard.type("print 1;");
  assert.match(await run(page), /^1\s+Ended with exit code 0/);
});

test("a run ends by itself at the time limit", async () => {
  const page = await withProgram("print 1; while (true) {}");
  await page.clock.install();
  await press(page, "Run");
  await becomes(() => page.locator(".printed").allTextContents(), ["1\n"]);
  await page.clock.fastForward(31_000);
  await becomes(() => page.locator(".status").innerText(), "Stopped at the limit of 30 seconds.");
});

const EXCESSES: [string, string, RegExp][] = [
  ["a flood of output", 'while (true) print "flood";', /^flood[^]*limit of 100000 bytes/],
  ["a flood of errors", 'while (true) print_error("flood");', /^flood[^]*limit of 100000 bytes/],
  ["endless memory", "var all = []; while (true) all.push([all]);", /E0319[^]*memory/],
  ["endless recursion", "fun f() { f(); } f();", /Stack overflow/],
  ["recursion through a native", "fun f() { [1].map(x => f()); } f();", /nested too deeply|Stack overflow/],
  ["deep brackets", `print ${"(".repeat(11_000)}1${")".repeat(11_000)};`, /nested too deeply|^1\s/],
  ["a file", 'fs.read("a.txt");', /not allowed[^]*the playground leaves this out/],
];

for (const [name, program, expected] of EXCESSES) {
  test(`${name} gets a message, and the page goes on`, async () => {
    const page = await withProgram(program);
    assert.match(await run(page), expected);
    await page.locator(".cm-content").press("Control+a");
    await page.keyboard.type("print 1;");
    assert.match(await run(page), /^1\s+Ended with exit code 0/);
  });
}

test("the clock goes, and each run has its own random numbers", async () => {
  const page = await withProgram(
    "time.sleep(0.05); print clock() >= 0.05 and time.now() > 1.7e9; print math.random();",
  );
  const [first, second] = [(await run(page)).split("\n"), (await run(page)).split("\n")];
  assert.equal(first[0], "true");
  assert.notEqual(first[1], second[1]);
});

test("a program's text and output stay text in every view", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const page = await withProgram(`var text = "${markup}"; print text + chr(27) + "[31m"; print -"${markup}";‸`);
  assert.ok((await run(page)).startsWith(`${markup}\x1b[31m`));
  for (const name of ["Tokens", "Tree", "Pratt", "Bytecode", "VM"]) {
    const view = await openTab(page, name);
    if (name === "VM") await press(page, "Start");
    await view.getByText("<img src=x").first().waitFor();
  }
  assert.equal(await page.locator("main img").count(), 0);
});
