// `coho dap`, driven by the client with which VS Code's own adapters are tested.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { test, type TestContext } from "node:test";

import { DebugClient } from "@vscode/debugadapter-testsupport";

import { coho } from "./coho";

const thread = { threadId: 1 };

/** The stock client can pass no subcommand. */
class Client extends DebugClient {
  constructor(context: TestContext) {
    super(coho, "dap", "coho");
    this.defaultTimeout = 30_000;
    const adapter = spawn(coho, ["dap"], { stdio: ["pipe", "pipe", "inherit"] });
    this.connect(adapter.stdout, adapter.stdin);
    context.after(() => adapter.kill());
  }
}

function save(context: TestContext, ...lines: string[]): string {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "coho-"));
  context.after(() => {
    fs.rmSync(folder, { recursive: true });
  });
  const program = path.join(folder, "main.lox");
  fs.writeFileSync(program, lines.join("\n"));
  return program;
}

test("a program runs to its end, and its output arrives", async (context) => {
  const [client, program] = [new Client(context), save(context, "print os.args;")];
  await Promise.all([
    client.configurationSequence(),
    client.assertOutput("stdout", '["a"]\n'),
    client.waitForEvent("terminated"),
    client.launch({ program, args: ["a"] }),
  ]);
  await client.disconnectRequest();
});

test("a breakpoint, variables, evaluation and steps", async (context) => {
  const client = new Client(context);
  const program = save(context, "fun area(size) {", "  var [w, h] = size;", "  return w * h;", "}", "print area([3, 4]);");
  await client.hitBreakpoint({ program }, { path: program, line: 2 });
  await Promise.all([client.assertStoppedLocation("step", { line: 3, column: 3 }), client.nextRequest(thread)]);

  const frameId = (await client.stackTraceRequest(thread)).body.stackFrames[0]?.id ?? 0;
  const open = async (holder?: { variablesReference: number }) =>
    (await client.variablesRequest({ variablesReference: holder?.variablesReference ?? 0 })).body.variables;
  const locals = await open((await client.scopesRequest({ frameId })).body.scopes[0]);
  assert.deepEqual(locals.map((it) => `${it.name} = ${it.value}`), ["size = [3, 4]", "w = 3", "h = 4"]);
  assert.deepEqual((await open(locals[0])).map((it) => it.value), ["3", "4"]);
  assert.equal((await client.evaluateRequest({ frameId, expression: "w = w + 7" })).body.result, "10");

  await Promise.all([client.assertStoppedLocation("step", { line: 5 }), client.stepOutRequest(thread)]);
  await Promise.all([client.assertOutput("stdout", "40\n"), client.continueRequest(thread)]);
});

test("an uncaught error stops the program where it is raised", async (context) => {
  const [client, program] = [new Client(context), save(context, "fun f() {", "  throw \"no\";", "}", "f();")];
  await Promise.all([
    client.configurationSequence(),
    client.assertStoppedLocation("exception", { path: program, line: 2 }),
    client.launch({ program }),
  ]);
  assert.equal((await client.exceptionInfoRequest(thread)).body.description, "Uncaught exception: no");
});

test("an endless loop can be paused", async (context) => {
  const [client, program] = [new Client(context), save(context, "print 1;", "while (true) {}")];
  await Promise.all([client.configurationSequence(), client.assertOutput("stdout", "1\n"), client.launch({ program })]);
  await Promise.all([client.assertStoppedLocation("pause", { line: 2 }), client.pauseRequest(thread)]);
});
