// The views of the code at the cursor.

import assert from "node:assert/strict";
import { test } from "node:test";

import type { Locator } from "playwright-core";

import { becomes, lit, openTab, press, withProgram } from "./browser";

async function rows(within: Locator, selector: string): Promise<string[]> {
  return (await within.locator(selector).allInnerTexts()).map((text) => text.split(/\s+/).join(" ").trim());
}

test("tokens, also of a program with errors", async () => {
  const page = await withProgram('print "🐟" +‸ ;');
  const view = await openTab(page, "Tokens");
  await becomes(() => rows(view, ".token"), ["print Print", '"🐟" String', "+ Plus", "; Semicolon"]);
  assert.deepEqual(await rows(view, ".current"), ["+ Plus"]);
  await view.getByText("String").hover();
  assert.equal(await lit(page), '"🐟"');
  await (await openTab(page, "Tree")).getByText("needs a program with no errors").waitFor();
});

test("the tree is that of the statement at the cursor", async () => {
  const page = await withProgram("var n = 1; // é\nprint (n + 2) * ‸3;");
  const view = await openTab(page, "Tree");
  await becomes(() => view.locator("text").allTextContents(), ["print", "*", "+", "n", "2", "3"]);
  await view.locator("g", { hasText: "+" }).hover();
  assert.equal(await lit(page), "n + 2");
  await page.locator(".cm-content").press("Control+Home");
  await becomes(() => view.locator("text").allTextContents(), ["var", "n", "1"]);
});

test("a huge tree is drawn in part", async () => {
  const page = await withProgram(`print [${"1, ".repeat(5000)}];`);
  const view = await openTab(page, "Tree");
  await view.getByText("…").waitFor();
  assert.ok((await view.locator("g").count()) < 300);
});

test("the bytecode is that of the function at the cursor", async () => {
  const page = await withProgram(
    "fun half(n) {\n  return n ‸/ 2;\n}\nfun use(x) { return half(x) + 1; }\nprint use(8);",
  );
  const view = await openTab(page, "Bytecode");
  await becomes(() => rows(view, ".instruction"), ["0 Divide r2, r1, 2", "1 Return r2", "2 Return nil"]);
  await view.getByText("Divide").hover();
  assert.equal(await lit(page), "n / 2");
  await page.locator(".cm-content").press("Control+End");
  await view.getByText("<script>:").waitFor();
  await page.keyboard.press("ArrowUp");
  await view.getByText("<fn use>: 1 parameter").waitFor();
  assert.equal(await view.getByText("CallGlobal").count(), 0);
  await view.getByLabel("Optimise").check();
  await view.getByText("CallGlobal").first().waitFor();
  await view.getByLabel("Function").selectOption("<fn half>");
  await view.getByText("<fn half>: 1 parameter").waitFor();
});

test("the Pratt parser shows the two powers of each decision, for a declared operator too", async () => {
  const page = await withProgram("infixl 125 <+> = math.max;\n‸print 1 + 2 <+> 3 - 4;\nprint 5;");
  const view = await openTab(page, "Pratt");
  await becomes(() => rows(view, ".token"), ["1", "+ 240 241", "2", "<+> 250 251", "3", "- 240 241", "4"]);
  const decisions = [];
  for (let step = 1; step < (await view.locator("li").count()); step++) {
    await press(page, "Step");
    if (await view.locator(".sign").count())
      decisions.push([await lit(page), ...(await rows(view, ".decision b"))].join(" "));
  }
  assert.deepEqual(decisions, ["+ 0 ≤ 240", "<+> 241 ≤ 250", "- 251 > 240", "- 241 > 240", "- 0 ≤ 240"]);
  await press(page, "Back");
  assert.equal(await lit(page), "1 + 2 <+> 3 - 4");
});

test("the VM steps both ways, with registers, calls and output", async () => {
  const page = await withProgram(
    'fun add(a, b) {\n  var sum = ‸a + b;\n  return sum;\n}\nprint "go";\nprint add(2, 3);',
  );
  const view = await openTab(page, "VM");
  await press(page, "Start at cursor");
  await becomes(() => rows(view, ".instruction.current"), ["0 Add r3, r1, r2"]);
  assert.equal(await lit(page), "a + b");
  assert.deepEqual(await rows(view, ".call"), ["<fn add>", "<script>"]);
  await press(page, "Step");
  assert.deepEqual(await rows(view.getByLabel("Registers"), "tr"), ["r1 a 2", "r2 b 3", "r3 sum 5"]);
  assert.deepEqual(await rows(view, ".changed, .printed"), ["r3 sum 5", "go"]);
  await press(page, "Back");
  assert.deepEqual(await rows(view.getByLabel("Registers"), "tr"), ["r1 a 2", "r2 b 3"]);
  await view.getByRole("slider").press("End");
  assert.deepEqual(await rows(view, ".hint, .printed"), ["The program ended with exit code 0.", "go 5"]);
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
