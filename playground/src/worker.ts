// Answers requests away from the page, which can end it at any time.

import { ask } from "./coho";
import type { Message, Request } from "./protocol";

const send = (message: Message) => postMessage(message);

onmessage = ({ data }: MessageEvent<{ module: WebAssembly.Module; request: Request }>) => {
  ask(data.module, data.request, (stream, text) => send({ stream, text }))
    .then((answer) => send({ answer }))
    .catch((error: unknown) => send({ failure: (error as Error).message }));
};
