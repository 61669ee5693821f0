// Nothing that is typed is ever lost.

import assert from "node:assert/strict";
import { test } from "node:test";

import type { Page } from "playwright-core";

import { becomes, code, newTab, paste, press, SITE, testInEachSize, visit, withProgram } from "./browser";
import { RELEASED } from "./released";

const MINE = "// mine\nprint 42;";
const LINKED = `${SITE}#${RELEASED.link}`;

/** The list, as it is after a reload. */
async function kept(page: Page): Promise<string[]> {
  await page.reload();
  await press(page, "My programs");
  return page.locator("#programs code").allTextContents();
}

async function append(page: Page, text: string): Promise<void> {
  await page.locator(".cm-content").press("Control+End");
  await page.keyboard.type(text);
}

async function openLink(page: Page): Promise<void> {
  await page.goto(LINKED);
  await becomes(() => code(page), RELEASED.code);
}

const storing = (key: string, value: string) => ({
  storageState: { cookies: [], origins: [{ origin: new URL(SITE).origin, localStorage: [{ name: key, value }] }] },
});

/** Each with the first lines of the programs that it adds. */
const DANGERS: [string, (page: Page) => Promise<unknown>, string[]][] = [
  ["choosing an example", (page) => page.getByLabel("Examples").selectOption("Mistakes to fix"), []],
  [
    "editing an example",
    async (page) => {
      await page.getByLabel("Examples").selectOption("Fibonacci, for the VM");
      await append(page, "// x");
    },
    ["// Open the VM tab, press Start, and step."],
  ],
  ["opening a link", openLink, []],
  ["typing a space in a link's program", (page) => openLink(page).then(() => append(page, " ")), ['print "é";']],
  [
    "ticking Book Lox on a link",
    (page) => openLink(page).then(() => page.getByLabel("Book Lox").click()),
    ['print "é";'],
  ],
  ["pasting over all of it", (page) => paste(page, "print 1;"), ["print 1;"]],
  [
    "undoing just after the page loads",
    async (page) => {
      await page.reload();
      await becomes(() => code(page), MINE);
      await page.locator(".cm-content").press("Control+z");
    },
    [],
  ],
];

for (const [name, danger, added] of DANGERS) {
  testInEachSize(`a program outlasts ${name}`, async (size) => {
    const page = await withProgram(MINE, size);
    await danger(page);
    assert.deepEqual(await kept(page), [...added, "// mine"]);
    await page.getByRole("button", { name: "// mine" }).click();
    assert.equal(await code(page), MINE);
  });
}

testInEachSize("two tabs that edit one program each keep their own", async (size) => {
  const first = await withProgram(MINE, size);
  const second = await newTab(first.context());
  await append(second, " // second");
  await append(first, " // first");
  assert.deepEqual(await kept(second), ["// mine", "// mine"]);
  await first.reload();
  await becomes(() => code(first), `${MINE} // first`);
  await becomes(() => code(second), `${MINE} // second`);
});

test("editing, formatting and sharing a program make no second one", async () => {
  const page = await withProgram("print   1;");
  await press(page, "Format");
  await becomes(() => code(page), "print 1;\n");
  await press(page, "Share");
  await page.waitForURL(/#v1/);
  await page.reload();
  await becomes(() => code(page), "print 1;\n");
  await append(page, "print 2;");
  assert.deepEqual(await kept(page), ["print 1;"]);
  await becomes(() => code(page), "print 1;\nprint 2;");
});

testInEachSize("programs are started and deleted from the list, and a deletion can be undone", async (size) => {
  const page = await withProgram(MINE, size);
  await press(page, "My programs");
  await press(page, "New program");
  await append(page, "\n  <b>other");
  assert.deepEqual(await kept(page), ["<b>other", "// mine"]);
  await press(page, "Delete");
  await press(page, "Delete");
  await page.getByRole("button", { name: "Undo" }).last().click();
  assert.deepEqual(await kept(page), ["// mine"]);
});

test("the one program that an earlier playground saved opens, and joins the list", async () => {
  const page = await visit(SITE, storing("coho-playground-draft", RELEASED.link));
  assert.equal(await code(page), RELEASED.code);
  assert.ok(await page.getByLabel("Book Lox").isChecked());
  await paste(page, MINE);
  assert.deepEqual(await kept(page), ["// mine", 'print "é";']);
});

test("a saved program of version 1 opens, and one of a later version is left alone", async () => {
  const page = await visit(SITE, storing("coho-playground-program-1", RELEASED.saved));
  assert.equal(await code(page), RELEASED.code);
  assert.ok(await page.getByLabel("Book Lox").isChecked());
  const later = RELEASED.saved.replace('"version":1', '"version":2');
  await page.evaluate((later) => localStorage.setItem("coho-playground-program-1", later), later);
  await append(page, " ");
  assert.equal(await page.evaluate(() => localStorage.getItem("coho-playground-program-1")), later);
});

test("without storage the page works, and says that nothing is kept", async () => {
  for (const denial of [
    "Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError'); }",
    "for (const name of ['localStorage', 'sessionStorage']) Object.defineProperty(window, name, { get() { throw new DOMException('', 'SecurityError'); } })",
  ]) {
    const page = await visit(SITE, {}, (context) => context.addInitScript(denial));
    await append(page, " ");
    assert.match(await page.locator("#notice.failure").innerText(), /not being kept/);
    assert.deepEqual(await kept(page), []);
  }
});
