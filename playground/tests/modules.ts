// The built modules under node, each loaded when it is first needed, as on the page.

import { readFileSync } from "node:fs";

import { ask as askModule } from "../src/coho";
import { type Answer, inEitherModule, type Kind, type ModuleName, type Request, type Stream } from "../src/protocol";

const modules: Partial<Record<ModuleName, WebAssembly.Module>> = {};

export function built(name: string): Buffer<ArrayBuffer> {
  return readFileSync(new URL(`../dist/${name}`, import.meta.url));
}

export function ask<K extends Kind>(
  request: Request<K>,
  print: (stream: Stream, text: string) => void = () => undefined,
): Promise<Answer<K>> {
  return inEitherModule(async (name) =>
    askModule((modules[name] ??= await WebAssembly.compile(built(name))), request, print),
  );
}
