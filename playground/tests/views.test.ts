// The views of the code at the cursor.

import assert from "node:assert/strict";
import { test } from "node:test";

import { becomes, isInView, lit, openTab, paste, press, rows, testInEachSize, withProgram } from "./browser";

testInEachSize("tokens, also of a program with errors", async (size) => {
  const page = await withProgram('print "🐟" +‸ ;', size);
  const view = await openTab(page, "Tokens");
  await becomes(() => rows(view, ".token"), ["print Print", '"🐟" String', "+ Plus", "; Semicolon"]);
  assert.deepEqual(await rows(view, ".current"), ["+ Plus"]);
  await view.getByText("String").hover();
  assert.equal(await lit(page), '"🐟"');
  await (await openTab(page, "Tree")).getByText("needs a program with no errors").waitFor();
});

testInEachSize("the tree is that of the statement at the cursor", async (size) => {
  const page = await withProgram("var n = 1; // é\nprint (n + 2) * ‸3;", size);
  const view = await openTab(page, "Tree");
  await becomes(() => view.locator("text").allTextContents(), ["print", "*", "+", "n", "2", "3"]);
  await view.locator("g", { hasText: "+" }).hover();
  assert.equal(await lit(page), "n + 2");
  await page.locator(".cm-content").press("Control+Home");
  await becomes(() => view.locator("text").allTextContents(), ["var", "n", "1"]);
});

test("a large tree is drawn in part, with a note", async () => {
  const page = await withProgram(`print [${"1, ".repeat(5000)}];`);
  const view = await openTab(page, "Tree");
  await view.getByText("…").waitFor();
  assert.ok((await view.locator("g").count()) < 300);
  assert.match(await view.locator(".note").innerText(), /a part of the statement, which has 5002 nodes/);
  await paste(page, `fun f() {${" print 1 + 2;".repeat(20)} }`);
  await becomes(() => view.locator("g").count(), 4);
  assert.match(await view.locator(".note").innerText(), /a part of the statement/);
});

testInEachSize("the plain and the optimised code of the function at the cursor are side by side", async (size) => {
  const page = await withProgram(
    "fun half(n) {\n  return n ‸/ 2;\n}\nfun use(x) { return half(x) + 1; }\nprint use(8);",
    size,
  );
  const view = await openTab(page, "Bytecode");
  const [plain, optimised] = [view.getByLabel("Plain"), view.getByLabel("Optimised")];
  await becomes(() => rows(plain, ".instruction"), ["0 Divide r2, r1, 2", "1 Return r2", "2 Return nil"]);
  assert.deepEqual(await rows(optimised, ".instruction"), ["0 Divide r2, r1, 2", "1 Return r2"]);
  assert.equal((await plain.boundingBox())?.y, (await optimised.boundingBox())?.y);
  await page.locator(".cm-content").press("Control+End");
  await plain.getByText("<script>:").waitFor();

  await view.getByLabel("Function").selectOption("use, line 4");
  await openTab(page, "Output");
  await openTab(page, "Bytecode");
  const call = optimised.locator(".instruction", { hasText: "CallGlobal" });
  await (size.hasTouch ? call.tap() : call.hover());
  assert.equal(await lit(page), "half(x)");
  assert.match(await view.locator(".caption").innerText(), /^CallGlobal Calls the global half with r6\b.* r2\.$/);
  assert.ok(await isInView(view.locator(".caption")));
  assert.equal(await plain.getByText("CallGlobal").count(), 0);
  await view.getByText("Key to the notation").click();
  await view.getByText("A call's window").waitFor();
});

test("the menu of functions names each method's class", async () => {
  const page = await withProgram(
    "class Circle { area() {} }\nclass Square { area() { class In { m() {} } } side() {} }",
  );
  const view = await openTab(page, "Bytecode");
  const titles = ["<script>", "Circle.area, line 1", "Square.area, line 2", "In.m, line 2", "Square.side, line 2"];
  await becomes(() => view.locator("option").allTextContents(), titles);
});

testInEachSize("the Pratt parser shows the two powers of each decision, for a declared operator too", async (size) => {
  const page = await withProgram("infixl 125 <+> = math.max;\n‸print 1 + 2 <+> 3 - 4;\nprint 5;", size);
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

testInEachSize("an expression with no ; has a tree and steps", async (size) => {
  const page = await withProgram("1 + 2 * 3", size);
  const tree = await openTab(page, "Tree");
  await becomes(async () => (await tree.locator("text").allTextContents()).slice(-5), ["+", "1", "*", "2", "3"]);
  const pratt = await openTab(page, "Pratt");
  await becomes(() => rows(pratt, ".token"), ["1", "+ 240 241", "2", "* 260 261", "3"]);
  await pratt.getByText("The two numbers").click();
  await pratt.getByText("They are its binding powers").waitFor();
});

test("pointing at a token brings its source into view", async () => {
  const page = await withProgram(`‸print 1;${"\n".repeat(49)}print far;`);
  await (await openTab(page, "Tokens")).getByText("far").hover();
  await becomes(() => isInView(page.locator(".lit")), true);
});
