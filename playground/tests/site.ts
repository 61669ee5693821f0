// The built site, served from a folder below the root as a static host might.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { after } from "node:test";

const TYPES: Record<string, string> = {
  html: "text/html",
  js: "text/javascript",
  css: "text/css",
  svg: "image/svg+xml",
};

const server = createServer((request, response) => {
  const name = /^\/coho\/((?:docs\/)?[\w.-]*)$/.exec(request.url ?? "")?.[1] || "index.html";
  readFile(new URL(`../dist/${name}`, import.meta.url)).then(
    (bytes) =>
      response.setHeader("Content-Type", TYPES[name.split(".")[1] ?? ""] ?? "application/octet-stream").end(bytes),
    () => response.writeHead(404).end(),
  );
});
await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
export const SITE = `http://127.0.0.1:${(server.address() as AddressInfo).port}/coho/`;
after(() => server.close());
