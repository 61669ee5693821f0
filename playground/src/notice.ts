// The line of news in the header.

import { byId } from "./dom";

const notice = byId("notice", HTMLElement);

export function notify(kind: "news" | "success" | "failure", text: string): void {
  Object.assign(notice, { className: kind, textContent: text });
}

export function clearNotice(): void {
  notice.textContent = "";
}

/** Gives a function that starts `action`, and tells of its failure. */
export function noticing(action: () => Promise<void>): () => void {
  return () => {
    action().catch((error: unknown) => notify("failure", (error as Error).message));
  };
}
