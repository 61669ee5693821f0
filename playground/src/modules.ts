// Downloading the WebAssembly modules, each when it is first needed.

import type { ModuleName } from "./protocol";

const WHAT: Record<ModuleName, string> = { "coho.wasm": "Coho", "library.wasm": "the rest of Coho's library" };

const modules = new Map<ModuleName, Promise<WebAssembly.Module>>();
let announce: (text: string) => void = () => undefined;

/** `listener` is told what is loading, and given "" once it has loaded. */
export function watchLoading(listener: typeof announce): void {
  announce = listener;
}

/** After a failure, the next call tries again. */
export function load(name: ModuleName): Promise<WebAssembly.Module> {
  const module = modules.get(name) ?? download(name);
  modules.set(name, module);
  return module;
}

async function download(name: ModuleName): Promise<WebAssembly.Module> {
  announce(`Loading ${WHAT[name]}…`);
  try {
    const response = await fetch(name);
    if (!response.ok) throw new Error(`${name} got the status ${response.status}`);
    return await WebAssembly.compile(await response.arrayBuffer());
  } catch (cause) {
    modules.delete(name);
    const needs = "It needs a web server, and a browser that has WebAssembly's tail calls.";
    throw new Error(`The playground cannot load ${WHAT[name]}. ${needs} (${String(cause)})`, { cause });
  } finally {
    announce("");
  }
}
