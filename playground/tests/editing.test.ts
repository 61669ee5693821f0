// The editor, and the ways to use the page.

import assert from "node:assert/strict";
import { test } from "node:test";

import { becomes, code, lit, press, run, SITE, visit, withProgram } from "./browser";

test("names are coloured by what they mean, also after characters of several bytes", async () => {
  const page = await withProgram('var s = "é🐟"; // ü\nfun twice(n) { return 2 * n; }\nprint twice(4);');
  await becomes(() => page.locator(".lox-function").allTextContents(), ["twice", "twice"]);
  assert.deepEqual(await page.locator(".lox-string, .lox-comment").allTextContents(), ['"é🐟"', "// ü"]);
  assert.deepEqual(await page.locator(".lox-keyword").allTextContents(), ["var", "fun", "return", "print"]);
});

test("errors show as you type, and each fix is made by a button or a key", async () => {
  const page = await withProgram("");
  await page.keyboard.type('let fish = "🐟";\nprint fish');
  await becomes(() => page.locator("#problems .place").allTextContents(), ["error, line 1", "error, line 2"]);
  assert.equal(await page.locator(".cm-lintRange-error").innerText(), "let");
  await page.keyboard.press("Control+.");
  await becomes(() => page.locator("#problems li").count(), 1);
  await press(page, "Fix");
  await becomes(() => page.locator("#problems li").count(), 0);
  assert.equal(await code(page), 'var fish = "🐟";\nprint fish;');
});

test("a new line is indented inside braces", async () => {
  const page = await withProgram("");
  await page.keyboard.type("if (true) {\nprint 1;\nprint 2;");
  assert.equal(await code(page), "if (true) {\n  print 1;\n  print 2;\n}");
});

test("Format can be undone, and leaves a program with errors alone", async () => {
  const page = await withProgram("if(true){print 1+2;}// why");
  await press(page, "Format");
  await becomes(() => code(page), "if (true) {\n  print 1 + 2;\n} // why\n");
  await page.locator(".cm-content").press("Control+z");
  await page.keyboard.press("Control+Home");
  await page.keyboard.type(")");
  await page.keyboard.press("Shift+Alt+F");
  await becomes(() => page.locator("#notice").innerText(), "A program with errors is not formatted.");
  assert.equal(await code(page), ")if(true){print 1+2;}// why");
});

test("the switch for book Lox holds for checking and for running", async () => {
  const page = await withProgram("print [1];");
  assert.match(await run(page), /^\[1\]/);
  await page.getByLabel("Book Lox").check();
  await becomes(() => page.locator("#problems .place").allTextContents(), ["error, line 1"]);
  assert.match(await run(page), /exit code 65/);
});

test("every example runs, but for the one with mistakes", async () => {
  const page = await visit();
  const names = (await page.locator("#examples option").allTextContents()).slice(1);
  assert.ok(names.length >= 5);
  for (const name of names) {
    await page.getByLabel("Examples").selectOption(name);
    assert.match(await run(page), name.includes("Mistakes") ? /exit code 65/ : /\S\s+Ended with exit code 0/, name);
  }
});

test("the keyboard alone runs a program, changes tabs and goes through a tree", async () => {
  const page = await withProgram("print 1 + ‸2 * 3;");
  await page.keyboard.press("Control+Enter");
  await becomes(() => page.locator(".printed").allTextContents(), ["7\n"]);
  for (const key of ["Tab", "ArrowRight", "ArrowRight"]) await page.keyboard.press(key);
  await page.locator(".tree").waitFor();
  await page.keyboard.press("Tab");
  assert.equal(await lit(page), "2");
  await page.keyboard.press("ArrowLeft");
  assert.equal(await lit(page), "2 * 3");
});

test("it is light or dark as the system is", async () => {
  for (const [colorScheme, isDark] of [
    ["light", false],
    ["dark", true],
  ] as const) {
    const page = await visit(SITE, { colorScheme });
    const colours = await page
      .locator("body")
      .evaluate((body) => [getComputedStyle(body).backgroundColor, getComputedStyle(body).color]);
    const [background = 0, ink = 0] = colours.map((colour) => Number(/\d+/.exec(colour)));
    assert.ok(Math.abs(background - ink) > 180 && background < ink === isDark, colorScheme);
  }
});
