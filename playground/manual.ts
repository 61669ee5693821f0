// Writes the README and the pages of docs/ as HTML in dist/docs, for the playground to link to.

import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

import { Marked } from "marked";
import { gfmHeadingId } from "marked-gfm-heading-id";

const [root, site] = [new URL("../", import.meta.url), new URL("dist/docs/", import.meta.url)];

/** Where a file of the repository is in dist/docs, if it is there. */
function published(file: URL): string | undefined {
  const path = file.pathname.slice(root.pathname.length);
  if (path === "README.md") return `index.html${file.hash}`;
  return path.startsWith("docs/") ? path.slice("docs/".length).replace(/\.md$/, ".html") + file.hash : undefined;
}

function page(file: URL): string {
  const marked = new Marked(gfmHeadingId(), {
    walkTokens(token) {
      if ((token.type !== "link" && token.type !== "image") || /^https?:/.test(token.href as string)) return;
      const href = published(new URL(token.href as string, file));
      // A link to source code keeps only its text.
      Object.assign(token, href ? { href } : { type: "text" });
    },
  });
  const body = marked.parse(readFileSync(file, "utf8"), { async: false });
  return `<!doctype html>
<html lang="en" class="manual">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${/<h1.*?>(.*)<\/h1>/.exec(body)?.[1]?.replace(/<.*?>/g, "") ?? "Coho"}</title>
<link rel="icon" href="../icon.svg">
<link rel="stylesheet" href="../style.css">
<nav><a href="../">Playground</a> · <a href="index.html">Docs</a> · <a href="tutorial.html">Tutorial</a></nav>
${body}`;
}

mkdirSync(site, { recursive: true });
for (const path of ["README.md", ...readdirSync(new URL("docs/", root)).map((name) => `docs/${name}`)]) {
  const file = new URL(path, root);
  const copy = new URL(published(file) ?? "", site);
  if (path.endsWith(".md")) writeFileSync(copy, page(file));
  else copyFileSync(file, copy);
}
