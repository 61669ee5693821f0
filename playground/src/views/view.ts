// What the tabs beside the editor share.

import type { Backend } from "../backend";
import { type Child, hint, html, indexAfterKey, reveal } from "../dom";
import type { Editor } from "../editor";
import type { Answer, Kind, Program, Request, Span } from "../protocol";
import { report } from "../report";

export interface View {
  readonly name: string;
  readonly element: HTMLElement;
  /** While it is on show: at first, and after the program changes or the cursor moves. */
  update(program: Program, cursor: number): Promise<void> | void;
}

export interface Part {
  element: HTMLElement | SVGElement;
  span: Span;
  onPoint?: () => void;
}

/** Asks again only when the request has changed. */
export function remembering(backend: Backend): <K extends Kind>(request: Request<K>) => Promise<Answer<K>> {
  let last: { key: string; answer: Promise<unknown> } | undefined;
  return <K extends Kind>(request: Request<K>) => {
    const key = JSON.stringify(request);
    if (last?.key !== key) last = { key, answer: backend.ask(request) };
    return last.answer as Promise<Answer<K>>;
  };
}

export function errors(text: string): HTMLElement {
  return html("div", { class: "scrolls" }, hint("This needs a program with no errors."), report(text));
}

/** How to read a view. It opens on request. */
export function key(title: string, ...content: Child[]): HTMLElement {
  return html("details", { class: "key" }, html("summary", {}, title), ...content);
}

/** The index of the smallest span that has the cursor, or else of the nearest. */
export function nearest(spans: Span[], cursor: number): number {
  let best = { index: 0, gap: Infinity, size: Infinity };
  spans.forEach(({ start, end }, index) => {
    const [gap, size] = [Math.max(0, start - cursor, cursor - end + 0.5), end - start];
    if (gap < best.gap || (gap === best.gap && size < best.size)) best = { index, gap, size };
  });
  return best.index;
}

/** At most `most` items around the one at `index`, and the index of the first of them. */
export function around<T>(items: T[], index: number, most: number): [T[], number] {
  const first = Math.max(0, Math.min(index - Math.floor(most / 2), items.length - most));
  return [items.slice(first, first + most), first];
}

/**
 * Has each part light up its source when it is pointed at, tapped or reached by the arrow keys, and
 * marks the current one. The parts are on the page already.
 */
export function tieToSource(parts: Part[], current: number, editor: Editor, atRest?: Span): void {
  const rest = () => (atRest ? editor.show(atRest) : editor.light());
  parts.forEach(({ element, span, onPoint }, index) => {
    element.classList.add("part");
    element.classList.toggle("current", index === current);
    element.tabIndex = index === Math.max(0, current) ? 0 : -1;
    element.onpointerenter =
      element.onfocus =
      element.onclick =
        () => {
          editor.show(span);
          onPoint?.();
        };
    // A finger leaves as soon as it is lifted.
    element.onpointerleave = (event: PointerEvent) => {
      if (event.pointerType === "mouse") rest();
    };
    element.onblur = rest;
    element.onkeydown = (event: KeyboardEvent) =>
      parts[indexAfterKey(event, index, parts.length) ?? -1]?.element.focus();
  });
  reveal(parts[current]?.element);
}
