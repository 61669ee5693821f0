// Run, Stop and the limits.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import type { Route } from "playwright-core";

import { becomes, isInView, openTab, paste, press, run, SITE, visit, withProgram } from "./browser";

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
  await becomes(() => page.locator(".printed, .status").allTextContents(), ["Stopped.", "so far"]);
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
  ["a file", 'fs.read("a.txt");', /not allowed[^]*the playground has no arguments, files or input/],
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

test("the README's program is told that there are no arguments", async () => {
  const readme = readFileSync(new URL("../../README.md", import.meta.url), "utf8");
  const page = await withProgram(/```lox\n([^`]*os\.args[^`]*)```/.exec(readme)?.[1] ?? "");
  assert.match(await run(page), /the playground has no arguments or files/);
});

test("advice names the page's box, and not the command's flag", async () => {
  const page = await withProgram("print [1];");
  await page.getByLabel("Book Lox").check();
  assert.match(await run(page), /untick Book Lox/);
  await paste(page, "print str(1);");
  await page.locator("#problems .warning", { hasText: "untick Book Lox" }).waitFor();
  assert.match(await run(page), /untick Book Lox/);
  assert.doesNotMatch(await page.locator("main").innerText(), /--strict/);
});

test("choosing another program ends the last one's runs, and clears their output", async () => {
  const page = await withProgram('print "old";\nwhile (true) {}\nprint ‸1;');
  await openTab(page, "VM");
  await press(page, "Start at cursor");
  await press(page, "Run");
  await becomes(() => page.locator(".printed").allTextContents(), ["old\n"]);
  await page.getByLabel("Examples").selectOption("Mistakes to fix");
  assert.equal(await page.getByRole("tabpanel", { name: "Output" }).innerText(), "Press Run, or Ctrl+Enter.");
  assert.ok(await page.locator("#stop").isDisabled());
  await becomes(() => Promise.resolve(page.workers().length), 1);
});

test("Output opens at the first error, and wraps its messages", async () => {
  const page = await withProgram("let a = 1;\n".repeat(12));
  await run(page);
  assert.ok(await isInView(page.locator(".report > div").first()));
  await paste(page, `throw "${"word ".repeat(30)}";`);
  await run(page);
  const heading = page.locator(".report > div").first();
  assert.ok(await heading.evaluate((it) => it.scrollWidth <= it.clientWidth && it.clientHeight > 30));
});

test("Output follows a run until the reader scrolls up", async () => {
  const page = await withProgram("for (var i in range(1e6)) { print i; if (i > 99) time.sleep(0.02); }");
  const box = page.getByRole("tabpanel", { name: "Output" }).locator(".scrolls");
  const grows = async () => {
    const height = await box.evaluate((it) => it.scrollHeight);
    await becomes(() => box.evaluate((it, height) => it.scrollHeight > height + 100, height), true);
  };
  await press(page, "Run");
  await grows();
  assert.ok(await box.evaluate((it) => it.scrollHeight - it.scrollTop - it.clientHeight < 20));
  await box.evaluate((it) => (it.scrollTop = 0));
  await grows();
  assert.equal(await box.evaluate((it) => it.scrollTop), 0);
});

test("the second module loads only for a program that needs it, and the page says what is loading", async () => {
  const held: Route[] = [];
  const page = await visit(SITE, {}, (context) => context.route("**/*.wasm", (route) => held.push(route)));
  const loading = () => page.locator("#loading").innerText();
  const arrival = async (name: string) => {
    await becomes(() => Promise.resolve(held.map((route) => route.request().url())), [SITE + name]);
    return held.pop();
  };
  assert.equal(await loading(), "Loading Coho…");
  await (await arrival("coho.wasm"))?.continue();
  assert.match(await run(page), /exit code 0/);
  assert.deepEqual([await loading(), held], ["", []]);

  await paste(page, 'print "once"; print regex("b+").find("abbc").text;');
  await press(page, "Run");
  await becomes(loading, "Loading the rest of Coho's library…");
  await press(page, "Stop");
  await becomes(() => page.locator(".status").innerText(), "Stopped.");
  await (await arrival("library.wasm"))?.abort();
  await becomes(loading, "");
  const [output] = await Promise.all([run(page), arrival("library.wasm").then((route) => route?.continue())]);
  assert.match(output, /^once\s+bb\s+Ended with exit code 0, after \d+ ms/);
});
