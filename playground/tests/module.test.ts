// The WebAssembly build itself, under node: its size, and that 32 bits change no result.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { ask, built } from "./modules";

/** What the playground leaves out. */
const NEEDS_MORE = /\b(import|fs|os|input|getc|exit)\b|"local"|\/\/ options:/;

async function run(code: string): Promise<{ output: string; report: string }> {
  let output = "";
  const request = { kind: "run", code, strict: false, bookReports: true, mostMemory: 256 << 20 } as const;
  const { report } = await ask(request, (stream, text) => (output += stream === "output" ? text : ""));
  return { output, report };
}

// Each `sort_by_key` in Coho adds a copy of the sort, of 1.5 kB. `sort_by_cached_key` shares one for each type of key.
test("the first module is under 1 MB gzipped", () => {
  const size = gzipSync(built("coho.wasm"), { level: 9 }).length;
  assert.ok(size < 1_000_000, `${size} bytes`);
});

test("a program that catches its errors gets the second module all the same", async () => {
  const calls = [
    'regex("a+").test("a")',
    "`${time.format(0)}`",
    'csv.parse("a,b")',
    'time.parts(0, "Asia/Tokyo")',
    "bigint(2) ** 70",
    'hash.md5("")',
    'Bytes([233]).decode("latin1")',
    'json.parse("12345678901234567890123")',
  ];
  for (const call of calls) {
    const { output } = await run(`try { ${call}; print "had it"; } catch (error) { print error; }`);
    assert.equal(output, "had it\n", call);
  }
});

test("the programs of the language's tests print what they expect", async () => {
  const folder = new URL("../../tests/lox/", import.meta.url);
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".lox"));
  const [wrong, right, tooDeep] = [[], [], []] as [string[], string[], string[]];
  for (const name of files) {
    let line = 0;
    for (const part of readFileSync(new URL(name, folder), "utf8").split(/^(?=\/\/ ---)/m)) {
      const code = "\n".repeat(line) + part;
      line = code.split("\n").length - 1;
      if (name.startsWith("strict") || name.startsWith("modules") || NEEDS_MORE.test(code)) continue;
      const expected = Array.from(code.matchAll(/\/\/ expect:(?: (.*))?$/gm), ([, text = ""]) => `${text}\n`).join("");
      const ran = await run(code).catch((error: unknown) => {
        assert.match(String(error), /nested too deeply/);
        tooDeep.push(name);
      });
      if (!ran) continue;
      const { output, report } = ran;
      const isRight = output === expected && (report !== "") === code.includes("// expect error");
      (isRight ? right : wrong).push(`${name}, before line ${line}: ${report}`);
    }
  }
  assert.deepEqual(wrong, []);
  assert.ok(tooDeep.length < 5, tooDeep.join());
  assert.ok(right.length > 500, `only ${right.length} ran`);
});

test("numbers past 32 bits do not wrap round as indexes, counts or sizes", async () => {
  const cases: [string, RegExp][] = [
    ["print range(2 ** 40).length;", /^1099511627776/],
    ["print 2 ** 35 in range(2 ** 40);", /^true/],
    ["var n = 0; for (var i in range(2 ** 32 + 1)) if ((n += 1) == 3) break; print n;", /^3/],
    ["var xs = [1, 2], i = 2 ** 32; print xs[i];", /out of/],
    ["var xs = [1, 2], i = -(2 ** 32) - 1; print xs[i];", /out of/],
    ["var xs = [1, 2]; xs[4294967297] = 0;", /out of/],
    ['var i = 2 ** 32; print "abcdefghij"[i];', /out of/],
    ["print [1, 2, 3].slice(1, 2 ** 32 + 1);", /^\[2, 3\]/],
    ['print "abc".slice(2 ** 32).length;', /^0/],
    ["[1].insert(2 ** 32, 0);", /out of/],
    ["print [1, 2].removeAt(2 ** 32);", /out of/],
    ['print "ab".repeat(2 ** 32 + 1);', /too long|memory/],
    ['print "ab".repeat(2 ** 31);', /too long|memory/],
    ['var s = "x".repeat(2 ** 26); print range(64).map(_ => s).join("");', /too long|memory/],
    ['var s = "x".repeat(2 ** 26); print "a".repeat(64).replace("a", s);', /too long|memory/],
    ["var m = {}; m[2 ** 40] = 1; m[2 ** 41] = 2; print m[2 ** 40];", /^1/],
    ["var zero = 0, big = 2 ** 60; print big == zero or big == 0;", /^false/],
  ];
  for (const [code, expected] of cases) {
    const { output, report } = await run(code);
    assert.match(output + report, expected, code);
  }
});
