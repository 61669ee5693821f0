// A worker, as the page sees it.

import { load } from "./modules";
import { type Answer, inEitherModule, type Kind, type Message, type Request, type Stream } from "./protocol";

export const LIMITS = { mostOutput: 100_000, mostMemory: 256 << 20 };
const MOST_SECONDS = 30;

type Printer = (stream: Stream, text: string) => void;

/** It takes one request at a time, in order. */
export class Backend {
  private worker?: Worker;
  private queue: Promise<unknown> = Promise.resolve();
  private pending = new AbortController();

  ask<K extends Kind>(request: Request<K>, print?: Printer): Promise<Answer<K>> {
    const { signal } = this.pending;
    const answer = this.queue.then(() =>
      inEitherModule(async (name) => this.send(await unlessStopped(load(name), signal), request, signal, print)),
    );
    this.queue = answer.catch(() => undefined);
    return answer as Promise<Answer<K>>;
  }

  /** Fails every request that has no answer yet. */
  stop(reason = "Stopped."): void {
    this.pending.abort(new Error(reason));
    this.pending = new AbortController();
  }

  private send(module: WebAssembly.Module, request: Request, signal: AbortSignal, print?: Printer): Promise<unknown> {
    signal.throwIfAborted();
    const worker = (this.worker ??= new Worker("worker.js", { type: "module" }));
    const timer = setTimeout(() => this.stop(`Stopped at the limit of ${MOST_SECONDS} seconds.`), 1000 * MOST_SECONDS);
    return new Promise((resolve, reject) => {
      signal.onabort = () => {
        worker.terminate();
        this.worker = undefined;
        reject(signal.reason as Error);
      };
      worker.onerror = () => this.stop("The playground cannot start its worker.");
      worker.onmessage = ({ data }: MessageEvent<Message>) => {
        if ("stream" in data) print?.(data.stream, data.text);
        else if ("answer" in data) resolve(data.answer);
        else reject(new Error(data.failure));
      };
      worker.postMessage({ module, request });
    }).finally(() => {
      clearTimeout(timer);
      signal.onabort = null;
    });
  }
}

function unlessStopped<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.onabort = () => reject(signal.reason as Error);
    promise.then(resolve, reject);
    signal.throwIfAborted();
  });
}

/** Gives a function that starts `task`. If that is under way, it is done once more afterwards. */
export function oneAtATime(task: () => Promise<void>, onError: (error: Error) => void): () => void {
  let state: "idle" | "busy" | "wanted" = "idle";
  const start = (): void => {
    if (state !== "idle") {
      state = "wanted";
      return;
    }
    state = "busy";
    void task()
      .catch((error: unknown) => onError(error as Error))
      .then(() => {
        const isWanted = state === "wanted";
        state = "idle";
        if (isWanted) start();
      });
  };
  return start;
}
