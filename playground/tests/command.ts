// The WebAssembly build as a command, for the test suites and the benchmarks:
//
//   node playground/.built/coho.js [--strict] FILE
//
// It reports as `coho --error-format=book` does, and takes no other notice of options.

import { readFileSync } from "node:fs";

import { ask } from "../src/coho";

const words = process.argv.slice(2);
const module = await WebAssembly.compile(readFileSync(new URL("../dist/coho.wasm", import.meta.url)));
const code = readFileSync(words.at(-1) ?? "", "utf8");
const request = { kind: "run", code, strict: words.includes("--strict"), bookReports: true } as const;
const printed = { output: "", errors: "" };
const { status, report } = await ask(module, request, (stream, text) => (printed[stream] += text));
process.stdout.write(printed.output);
process.stderr.write(printed.errors + report);
process.exitCode = status;
