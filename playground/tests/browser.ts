// The built site in Chromium.

import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";

import { type BrowserContext, type BrowserContextOptions, chromium, type Locator, type Page } from "playwright-core";

import { SITE } from "./site";

export { SITE };

export const SIZES = {
  desktop: { viewport: { width: 1280, height: 720 } },
  phone: { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true },
};

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
const troubles: string[] = [];

/** A test for each of the sizes. */
export function testInEachSize(name: string, body: (size: BrowserContextOptions) => Promise<void>): void {
  for (const [device, size] of Object.entries(SIZES)) test(`${name} (${device})`, () => body(size));
}

afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  assert.deepEqual(troubles.splice(0), []);
});
after(() => browser.close());

/** A new visitor. `prepare` comes before the page loads. */
export async function visit(
  url = SITE,
  options: BrowserContextOptions = {},
  prepare?: (context: BrowserContext) => Promise<unknown>,
): Promise<Page> {
  const context = await browser.newContext(options);
  await prepare?.(context);
  return newTab(context, url);
}

/** Any uncaught error, dialog or request to another site fails the test. */
export async function newTab(context: BrowserContext, url = SITE): Promise<Page> {
  const page = await context.newPage();
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("dialog", (dialog) => troubles.push(dialog.message()));
  page.on("request", (request) => {
    if (!request.url().startsWith(SITE) && !request.url().startsWith("data:")) troubles.push(request.url());
  });
  await page.goto(url);
  await page.locator(".cm-line", { hasText: /\S/ }).first().waitFor();
  return page;
}

/** A visitor who has pasted `code`. */
export async function withProgram(code: string, options?: BrowserContextOptions): Promise<Page> {
  const page = await visit(SITE, options);
  await paste(page, code);
  return page;
}

/** Puts `code` in place of all the text. The cursor is at its `‸`, or else at its end. */
export async function paste(page: Page, code: string): Promise<void> {
  const [before = "", after = ""] = code.split("‸");
  await page.locator(".cm-content").focus();
  await page.keyboard.press("Control+a");
  await page.keyboard.press("Delete");
  for (const part of [after, before]) {
    await page.keyboard.press("Control+Home");
    await page.locator(".cm-content").evaluate((editor, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
    }, part);
  }
}

export async function press(page: Page, name: string): Promise<void> {
  await page.getByRole("button", { name, exact: true }).first().click();
}

export async function openTab(page: Page, name: string): Promise<Locator> {
  await page.getByRole("tab", { name }).click();
  return page.getByRole("tabpanel", { name });
}

/** Runs the program to its end, and gives its output and then its status. */
export async function run(page: Page): Promise<string> {
  await press(page, "Run");
  await page.locator(".status", { hasText: /^(?!Running)./ }).waitFor();
  const output = page.getByRole("tabpanel", { name: "Output" });
  return `${await output.locator(".scrolls").innerText()}\n${await output.locator(".status").innerText()}`;
}

export async function code(page: Page): Promise<string> {
  return (await page.locator(".cm-line").allTextContents()).join("\n");
}

export async function lit(page: Page): Promise<string> {
  return (await page.locator(".lit").allTextContents()).join("");
}

/** The text of each match, with single spaces. */
export async function rows(within: Locator, selector: string): Promise<string[]> {
  return (await within.locator(selector).allInnerTexts()).map((text) => text.split(/\s+/).join(" ").trim());
}

/** Whether all of it can be seen, with nothing scrolled. */
export function isInView(element: Locator): Promise<boolean> {
  return element.evaluate(
    (it) =>
      new Promise<boolean>((resolve) => {
        new IntersectionObserver(([entry]) => resolve((entry?.intersectionRatio ?? 0) > 0.95)).observe(it);
      }),
  );
}

/** The page answers from a worker, so what it shows comes a moment later. */
export async function becomes<T>(read: () => Promise<T>, expected: T): Promise<void> {
  for (let triesLeft = 300; ; triesLeft--) {
    try {
      assert.deepEqual(await read(), expected);
      return;
    } catch (error) {
      if (triesLeft === 0) throw error;
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }
}
