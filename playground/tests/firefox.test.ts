// A run and a link in Firefox. Playwright cannot drive Debian's, and Puppeteer can.

import assert from "node:assert/strict";
import { after, test } from "node:test";

import { launch, type Page } from "puppeteer-core";

import { RELEASED } from "./released";
import { SITE } from "./site";

const browser = await launch({ browser: "firefox", executablePath: process.env.FIREFOX ?? "/usr/bin/firefox-esr" });
after(() => browser.close());

async function visit(url: string): Promise<Page> {
  const page = await (await browser.createBrowserContext()).newPage();
  await page.goto(url);
  return page;
}

async function printed(page: Page): Promise<string> {
  await page.waitForSelector(".lox-keyword");
  await page.click("#run");
  await page.waitForSelector(".status::-p-text(Ended with exit code 0)");
  return page.$eval(".printed", (it) => it.textContent);
}

test("Firefox opens a link, runs it, keeps an edit and shares that", async () => {
  const page = await visit(`${SITE}#${RELEASED.link}`);
  assert.equal(await printed(page), "é\n2\n");

  await page.click("#strict");
  await page.click(".cm-line:last-child");
  await page.keyboard.type('print regex("b+").find("abbc").text;');
  await page.reload();
  await page.waitForSelector(".cm-line::-p-text(regex)");
  await page.click("#share");
  await page.waitForSelector("#notice.success");
  assert.equal(await printed(await visit(await page.evaluate(() => location.href))), "é\n2\nbb\n");
});
