// The WebAssembly module, as a function from requests to answers.

import type { Answer, Kind, Request, Stream } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  reserve(length: number): number;
  serve(): void;
}

/** In the order of `Channel` in `wasm/src/host.rs`. */
const CHANNELS = ["answer", "output", "errors", "panic"] as const;
type Channel = (typeof CHANNELS)[number];

const TOO_DEEP =
  "This is nested too deeply for a browser's stack: in its brackets, or in calls through built-in functions such as map.";

/** Each request gets a new instance, so none can be harmed by how the last one ended. */
export async function ask<K extends Kind>(
  module: WebAssembly.Module,
  request: Request<K>,
  print: (stream: Stream, text: string) => void,
): Promise<Answer<K> | null> {
  const decoders = CHANNELS.map(() => new TextDecoder("utf-8", { ignoreBOM: true }));
  const received: Partial<Record<Channel, string>> = {};
  const host = {
    milliseconds: () => performance.timeOrigin + performance.now(),
    receive(index: number, address: number, length: number) {
      const channel = CHANNELS[index] ?? "panic";
      const text = decoders[index]?.decode(bytesAt(address, length), { stream: true }) ?? "";
      if (channel === "output" || channel === "errors") print(channel, text);
      else received[channel] = text;
    },
  };
  const exports = (await WebAssembly.instantiate(module, { host })).exports as unknown as Exports;
  const bytesAt = (address: number, length: number) => new Uint8Array(exports.memory.buffer, address >>> 0, length);

  const offsets = offsetsOfBytes(request.code);
  const cursor = "offset" in request ? request.offset : 0;
  const offset = offsets.findIndex((unit) => unit >= cursor);
  const bytes = new TextEncoder().encode(JSON.stringify({ ...request, code: wellFormed(request.code), offset }));
  const parse = (json = ""): unknown =>
    JSON.parse(json, (key, value: unknown) =>
      (key === "start" || key === "end") && typeof value === "number" ? offsets[value] : value,
    );
  try {
    bytesAt(exports.reserve(bytes.length), bytes.length).set(bytes);
    exports.serve();
    const answer = parse(received.answer) as { value?: string } | null;
    return (request.kind === "tree" && answer?.value ? { value: parse(answer.value) } : answer) as Answer<K> | null;
  } catch (cause) {
    throw new Error(explain(cause, received.panic), { cause });
  }
}

function explain(cause: unknown, panic: string | undefined): string {
  if (panic) return `Coho has a bug, which this program brings out: ${panic}`;
  // Firefox has a class of its own for it.
  if (cause instanceof RangeError || (cause as Error).name === "InternalError") return TOO_DEEP;
  return `Coho ran out of memory or stack in this browser (${String(cause)}).`;
}

/** Half of a surrogate pair has no UTF-8. */
function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, "\ufffd");
}

/** For each offset in the text as Coho has it, in UTF-8 and with no byte-order mark: that in UTF-16. */
function offsetsOfBytes(text: string): number[] {
  let unit = text.startsWith("\ufeff") ? 1 : 0;
  const offsets: number[] = [];
  for (const character of text.slice(unit)) {
    const point = character.codePointAt(0) ?? 0;
    for (const first of [0, 0x80, 0x800, 0x10000]) if (point >= first) offsets.push(unit);
    unit += character.length;
  }
  offsets.push(unit);
  return offsets;
}
