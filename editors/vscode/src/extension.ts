// Starts `coho lsp` for Lox files, and `coho dap` for each debug session.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;
/** Each restart waits for the one before, so that only one server is ever left running. */
let restarted: Promise<void> = Promise.resolve();

export function activate(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory("coho", {
      createDebugAdapterDescriptor(session) {
        const { command, args } = coho("dap");
        const cwd = session.workspaceFolder?.uri.fsPath;
        return new vscode.DebugAdapterExecutable(command, args, cwd === undefined ? {} : { cwd });
      },
    }),
    vscode.debug.registerDebugConfigurationProvider("coho", {
      // With no launch.json, F5 gives an empty configuration.
      resolveDebugConfiguration: (_folder, configuration) =>
        configuration.request
          ? configuration
          : { ...configuration, type: "coho", request: "launch", name: "Debug this file", program: "${file}" },
    }),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("coho")) {
        restarted = restarted.then(restartServer);
      }
    }),
  );
  restarted = restartServer();
}

export async function deactivate(): Promise<void> {
  await restarted;
  await stopServer();
}

/** No shell sees these, so a path may have any character in it. */
function coho(subcommand: string): { command: string; args: string[] } {
  const settings = vscode.workspace.getConfiguration("coho");
  const strict = settings.get<boolean>("strict", false) ? ["--strict"] : [];
  return { command: settings.get<string>("path", "") || "coho", args: [subcommand, ...strict] };
}

async function stopServer(): Promise<void> {
  const running = client?.isRunning() ? client : undefined;
  client = undefined;
  // One that does not answer in time is killed, which is as good.
  await running?.dispose().catch(() => undefined);
}

async function restartServer(): Promise<void> {
  await stopServer();
  const server = coho("lsp");
  client = new LanguageClient("coho", "Coho", server, {
    documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "lox" })),
  });
  try {
    await client.start();
  } catch {
    void vscode.window.showErrorMessage(
      `Cannot start '${server.command}'. Install Coho, or set 'coho.path' to where it is.`,
    );
  }
}
