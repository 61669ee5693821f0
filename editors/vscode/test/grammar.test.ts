// The TextMate grammar, against the tokens of Coho's own lexer.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";

import * as oniguruma from "vscode-oniguruma";
import * as textmate from "vscode-textmate";

import { coho, root } from "./coho";

async function loadGrammar(): Promise<textmate.IGrammar> {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const file = path.join(__dirname, "../lox.tmLanguage.json");
  const registry = new textmate.Registry({ onigLib: Promise.resolve(oniguruma), loadGrammar: () => Promise.resolve(null) });
  return registry.addGrammar(textmate.parseRawGrammar(fs.readFileSync(file, "utf8"), file));
}

const grammar = loadGrammar();

/** For each line, the innermost scope of each character. */
async function scopesOf(text: string): Promise<string[][]> {
  const loaded = await grammar;
  let state = textmate.INITIAL;
  return text.split("\n").map((line) => {
    const { tokens, ruleStack } = loaded.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.flatMap(({ startIndex, endIndex, scopes }) =>
      Array.from(line.slice(startIndex, endIndex), () => scopes.at(-1) ?? ""),
    );
  });
}

/** The scopes that suit a token. Where a word's meaning depends on its place, either will do. */
function expected(kind: string, text: string): RegExp {
  if (kind === "Number") return /^constant\.numeric/;
  if (kind === "String" || kind.startsWith("Template")) {
    return /^(string|constant\.character|punctuation\.definition\.template)/;
  }
  if (/^(break|continue|in|try|catch|finally|throw|import|as)$/.test(text) && kind === "Name") {
    return /^(variable\.other|entity\.name|keyword\.control)/;
  }
  if (kind === "Name") return /^(variable\.other|entity\.name|\w+\.\w+\.contextual)/;
  if (/^[a-z]/.test(text)) return /^(keyword\.(control|operator\.word)|storage\.type|(constant|variable)\.language)/;
  return /^(keyword\.operator\.lox|punctuation\.(bracket|separator|accessor))/;
}

/** Gives how many tokens were compared. A file with a lexical error has none. */
async function compare(file: string): Promise<number> {
  const [text, lexed] = [fs.readFileSync(file, "utf8"), spawnSync(coho, ["tokens", file], { encoding: "utf8" })];
  assert.ifError(lexed.error);
  if (lexed.status !== 0) return 0;
  const [scopes, lines] = [await scopesOf(text), text.split("\n").map((line) => Array.from(line))];
  const rows = [...lexed.stdout.matchAll(/^(\d+):(\d+) +(\w+) +(.*)$/gm)];
  for (const [index, [, line, column, kind = "", token = ""]] of rows.entries()) {
    const [row, start] = [Number(line) - 1, Number(column) - 1];
    const before = rows[index - 1]?.[4];
    // The lexer leaves it to the parser to take a keyword for a member's name or a map's key.
    const isMember = /^[a-z]/.test(token) && (before === "." || before === "?." || rows[index + 1]?.[4] === ":");
    const isVerbatim = lines[row]?.slice(start).join("").startsWith(token) ?? false;
    for (const scope of scopes[row]?.slice(start, start + (isVerbatim ? Array.from(token).length : 1)) ?? []) {
      const suits = expected(kind, token).test(scope) || (isMember && expected("Name", token).test(scope));
      assert.ok(suits, `${file}:${String(line)}:${String(column)}: the ${kind} ${token} is ${scope}`);
    }
  }
  return rows.length;
}

test("each token of the repository's programs has a scope that suits it", async () => {
  let compared = 0;
  for (const folder of ["examples", "benches/programs", "tests/lox"].map((it) => path.join(root, it))) {
    const names = fs.readdirSync(folder, { recursive: true, encoding: "utf8" });
    for (const name of names.filter((it) => it.endsWith(".lox"))) {
      compared += await compare(path.join(folder, name));
    }
  }
  assert.ok(compared > 10_000, `only ${String(compared)} tokens were compared`);
});

const cases: [code: string, piece: string, scope: string][] = [
  ["a; // b", "b", "comment.line"],
  ["/* a /* b */ c */ d", "c", "comment.block"],
  ["/* a /* b */ c */ d", "d", "variable.other"],
  ["#!/usr/bin/env coho", "usr", "comment.line"],
  ['"a\\" + b', "b", "variable.other"],
  ["`a\\n`", "n", "constant.character.escape"],
  ["`a\\q`", "q", "invalid"],
  ["`${ {k: 1}.k } z`", "z", "string.template"],
  ["`${ `${x}` }`", "x", "variable.other"],
  ["class Fish {}", "Fish", "entity.name.type"],
  ["fun* walk() { yield 1; }", "yield", "keyword.control"],
  ["match (x) { _ => 1 }", "match", "keyword.control"],
  ["match(x);", "match", "entity.name.function"],
  ["print x is Fish;", "is", "keyword.control"],
  ["class A { static n = 1; }", "static", "storage.modifier"],
  ["class A { get area() {} }", "get", "storage.modifier"],
  ["class A { operator +(b) {} }", "operator", "storage.modifier"],
  ["infixl 60 <+> = (a, b) => a;", "infixl", "storage.type"],
  ["var prefix = 1;", "prefix", "variable.other"],
  ["classes", "class", "variable.other"],
];

for (const [code, piece, scope] of cases) {
  test(`${piece} in ${code} is ${scope}`, async () => {
    const found = (await scopesOf(code))[0]?.[code.indexOf(piece)];
    assert.ok(found?.startsWith(scope), found);
  });
}
