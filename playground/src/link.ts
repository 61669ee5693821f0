// A program in the fragment of a URL, which no server sees.
//
// Version 1 is `v1.` and then base64url, with no padding, of the raw DEFLATE of `{code, strict}` as
// JSON. Every later playground must read it.

import type { Program } from "./protocol";

const VERSION = "v1";
/** A short link can unpack to a great deal. */
const MOST_BYTES = 1 << 20;

export async function toFragment({ code, strict }: Program): Promise<string> {
  const json = new Blob([JSON.stringify({ code, strict })]);
  if (json.size > MOST_BYTES) throw new Error("This program is too long for a link, which holds 1 MB.");
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate-raw"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return `${VERSION}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

export async function fromFragment(fragment: string): Promise<Program> {
  const [, version, data = ""] = /^(v\d+)\.([\w-]*)/.exec(fragment) ?? [];
  if (version && version !== VERSION) throw new Error(`This link is of ${version}, from a newer playground.`);
  const program = await unpack(data).catch(() => undefined);
  if (typeof program?.code !== "string") throw new Error("This link is damaged or cut short. Ask for it again.");
  return { code: program.code, strict: program.strict === true };
}

async function unpack(data: string): Promise<{ code?: unknown; strict?: unknown } | null> {
  const packed = Uint8Array.from(atob(data.replaceAll("-", "+").replaceAll("_", "/")), (it) => it.charCodeAt(0));
  let size = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      size += chunk.length;
      if (size > MOST_BYTES) output.error(new Error("too long"));
      else output.enqueue(chunk);
    },
  });
  const json = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate-raw")).pipeThrough(bounded);
  return (await new Response(json).json()) as object | null;
}
