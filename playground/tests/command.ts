// The WebAssembly build as a command, for the test suites and the benchmarks:
//
//   node playground/.built/coho.js [--strict] FILE
//
// It reports as `coho --error-format=book` does, and takes no other notice of options.

import { readFileSync } from "node:fs";

import { ask } from "./modules";

const words = process.argv.slice(2);
const code = readFileSync(words.at(-1) ?? "", "utf8");
const request = { kind: "run", code, strict: words.includes("--strict"), bookReports: true } as const;
const printed = { output: "", errors: "" };
const { status, report } = await ask(request, (stream, text) => (printed[stream] += text));
process.stdout.write(printed.output);
process.stderr.write(printed.errors + report);
process.exitCode = status;
