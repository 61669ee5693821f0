// Links.

import assert from "node:assert/strict";
import { test } from "node:test";
import { deflateRawSync } from "node:zlib";

import { code, openTab, press, run, SITE, visit, withProgram } from "./browser";
import { RELEASED } from "./released";

test("a link carries the program and the switch, and nothing runs until asked", async () => {
  const author = await withProgram('print "ü 🐟" + " ran";', { permissions: ["clipboard-read", "clipboard-write"] });
  await author.getByLabel("Book Lox").check();
  await press(author, "Share");
  await author.getByText("The link is copied").waitFor();
  const link = await author.evaluate(() => navigator.clipboard.readText());
  assert.equal(link, author.url());

  const reader = await visit(link);
  assert.equal(await code(reader), 'print "ü 🐟" + " ran";');
  assert.ok(await reader.getByLabel("Book Lox").isChecked());
  await openTab(reader, "VM");
  await (await openTab(reader, "Bytecode")).locator(".instruction").first().waitFor();
  assert.equal(await reader.locator(".printed, .machine").count(), 0);
  assert.match(await run(reader), /^ü 🐟 ran/);
});

test("a link of version 1 opens", async () => {
  const page = await visit(`${SITE}#${RELEASED.link}`);
  assert.equal(await code(page), 'print "é";\nprint 2;');
  assert.ok(await page.getByLabel("Book Lox").isChecked());
});

test("a bad link says what is wrong with it", async () => {
  const packed = (text: string) => `v1.${deflateRawSync(text).toString("base64url")}`;
  const huge = packed(JSON.stringify({ code: " ".repeat(50_000_000) }));
  for (const fragment of [
    RELEASED.link.slice(0, -9),
    "v1.",
    "junk",
    packed("null"),
    packed('{"code":1}'),
    huge,
    "v2.AAAA",
  ]) {
    const page = await visit(`${SITE}#${fragment}`);
    assert.match(
      await page.locator("#notice").innerText(),
      fragment.startsWith("v2") ? /newer playground/ : /damaged or cut short/,
    );
  }
});
