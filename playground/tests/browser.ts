// The built site in Chromium, served from a folder below the root as a static host might.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { after, afterEach } from "node:test";

import { type BrowserContextOptions, chromium, type Locator, type Page } from "playwright-core";

const TYPES: Record<string, string> = {
  html: "text/html",
  js: "text/javascript",
  css: "text/css",
  svg: "image/svg+xml",
};

const server = createServer((request, response) => {
  const name = /^\/coho\/([\w.]*)$/.exec(request.url ?? "")?.[1] || "index.html";
  readFile(new URL(`../dist/${name}`, import.meta.url)).then(
    (bytes) =>
      response.setHeader("Content-Type", TYPES[name.split(".")[1] ?? ""] ?? "application/octet-stream").end(bytes),
    () => response.writeHead(404).end(),
  );
});
await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
export const SITE = `http://127.0.0.1:${(server.address() as AddressInfo).port}/coho/`;

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
const troubles: string[] = [];

afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  assert.deepEqual(troubles.splice(0), []);
});
after(async () => {
  await browser.close();
  server.close();
});

/** A new visitor. Any uncaught error, dialog or request to another site fails the test. */
export async function visit(url = SITE, options: BrowserContextOptions = {}): Promise<Page> {
  const page = await (await browser.newContext(options)).newPage();
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("dialog", (dialog) => troubles.push(dialog.message()));
  page.on("request", (request) => {
    if (!request.url().startsWith(SITE) && !request.url().startsWith("data:")) troubles.push(request.url());
  });
  await page.goto(url);
  await page.locator(".cm-line", { hasText: /\S/ }).first().waitFor();
  return page;
}

/** A visitor who has pasted `code`. The cursor is at its `‸`, or else at its end. */
export async function withProgram(code: string, options?: BrowserContextOptions): Promise<Page> {
  const page = await visit(SITE, options);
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
  return page;
}

export async function press(page: Page, name: string): Promise<void> {
  await page.getByRole("button", { name, exact: true }).first().click();
}

export async function openTab(page: Page, name: string): Promise<Locator> {
  await page.getByRole("tab", { name }).click();
  return page.getByRole("tabpanel", { name });
}

/** Runs the program to its end, and gives all that the Output tab says. */
export async function run(page: Page): Promise<string> {
  await press(page, "Run");
  await page.locator(".status", { hasText: /^(?!Running)./ }).waitFor();
  return page.getByRole("tabpanel", { name: "Output" }).innerText();
}

export async function code(page: Page): Promise<string> {
  return (await page.locator(".cm-line").allTextContents()).join("\n");
}

export async function lit(page: Page): Promise<string> {
  return (await page.locator(".lit").allTextContents()).join("");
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
