// How the page looks: on phones, and in each theme.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";

import type { Page } from "playwright-core";

import { becomes, isInView, lit, openTab, press, run, SITE, SIZES, visit, withProgram } from "./browser";
import { built } from "./modules";

const LONG = `// A comment\nfun f(n) { return [n, "text"]; }\nprint ‸${"1 + f(2).length * ".repeat(8)}3;\nprint -nil;`;

/** Shows each view with something in it. */
async function inEachView(page: Page, look: (name: string) => Promise<void>): Promise<void> {
  await run(page);
  const parts = {
    Output: ".report",
    Tokens: ".token",
    Tree: ".tree",
    Pratt: ".token",
    Bytecode: ".instruction",
    VM: ".card",
  };
  for (const [name, part] of Object.entries(parts)) {
    const view = await openTab(page, name);
    if (name === "VM") await press(page, "Start");
    await view.locator(part).first().waitFor();
    if (name === "VM" || name === "Pratt") await view.getByRole("slider").fill("6");
    await look(name);
  }
  await press(page, "My programs");
  await look("My programs");
}

for (const [width, height] of [
  [320, 640],
  [360, 640],
  [390, 664],
] as const) {
  test(`at ${width} px nothing is too wide, and the status and Pratt's sentence are on the screen`, async () => {
    const page = await withProgram(LONG, { ...SIZES.phone, viewport: { width, height } });
    await inEachView(page, async (name) => {
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width, name);
      if (name === "Output") assert.ok(await isInView(page.locator(".status")));
      if (name === "Pratt") assert.ok(await isInView(page.locator(".decision p")));
    });
  });
}

test("a tap lights the source, and a second tap leaves it lit", async () => {
  const page = await visit(SITE, SIZES.phone);
  const token = (await openTab(page, "Tokens")).locator(".token", { hasText: "Fish" }).first();
  for (let taps = 0; taps < 2; taps++) {
    await token.tap();
    await becomes(() => lit(page), "Fish");
  }
});

/** The colours of each piece of text that is on show, and of what is behind it. */
const COLOURS = `[...document.querySelectorAll("body *")]
  .filter((it) => it.checkVisibility() && !it.closest(":disabled, select"))
  .filter((it) => [...it.childNodes].some((node) => node instanceof Text && node.data.trim()))
  .map((it) => {
    const style = getComputedStyle(it);
    if (it instanceof SVGElement) return [it.textContent, style.fill, getComputedStyle(it.previousSibling).fill];
    let behind = it;
    while (getComputedStyle(behind).backgroundColor.startsWith("rgba")) behind = behind.parentElement;
    return [it.textContent, style.opacity === "1" ? style.color : "", getComputedStyle(behind).backgroundColor];
  })`;

/** As WCAG defines it. */
function contrast(colours: string[]): number {
  const [a = NaN, b = NaN] = colours.map((colour) => {
    const channels = (colour.match(/\d+/g) ?? []).map((it) => Number(it) / 255);
    const [red = NaN, green = NaN, blue = NaN] = channels.map((it) =>
      it <= 0.04045 ? it / 12.92 : ((it + 0.055) / 1.055) ** 2.4,
    );
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  });
  return Math.max(a / b, b / a);
}

for (const colorScheme of ["light", "dark"] as const) {
  test(`all text has a contrast of 4.5 to 1 in the ${colorScheme} theme`, async () => {
    const page = await withProgram(LONG, { colorScheme });
    await inEachView(page, async (name) => {
      const texts = await page.evaluate<string[][]>(COLOURS);
      assert.ok(texts.length > 50, name);
      assert.deepEqual(
        texts.filter(([, ...colours]) => !(contrast(colours) >= 4.5)),
        [],
        name,
      );
    });
  });
}

test("a success and a failure are told in different colours", async () => {
  const page = await withProgram("print  1;");
  const isRed = async (text: string) => {
    await press(page, "Format");
    const colour = await page.locator("#notice", { hasText: text }).evaluate((it) => getComputedStyle(it).color);
    const [red = 0, green = 0] = colour.match(/\d+/g)?.map(Number) ?? [];
    return red > green;
  };
  assert.equal(await isRed("Formatted."), false);
  await page.locator(".cm-content").pressSequentially(")");
  assert.equal(await isRed("not formatted"), true);
});

test("the page links to the docs, and their links lead somewhere", async () => {
  const page = await visit();
  await page.goto(SITE + ((await page.getByRole("link", { name: "Docs" }).getAttribute("href")) ?? ""));
  await page.getByRole("link", { name: "Tutorial", exact: true }).first().click();
  await page.locator("pre", { hasText: "print" }).first().waitFor();
  for (const name of readdirSync(new URL("../dist/docs/", import.meta.url)).filter((it) => it.endsWith(".html"))) {
    for (const [, file = "", anchor] of String(built(`docs/${name}`)).matchAll(
      /<a href="(?!http|\.\.\/")([^"#]*)(?:#([^"]*))?"/g,
    )) {
      const target = String(built(`docs/${file}`));
      assert.ok(!anchor || target.includes(`id="${anchor}"`), `${name} links to ${file}#${anchor ?? ""}`);
    }
  }
});
