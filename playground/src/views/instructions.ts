// A function's bytecode as rows.

import { hint, html } from "../dom";
import type { Listing } from "../protocol";
import { around, type Part } from "./view";

const MOST_INSTRUCTIONS = 300;

/** With the index among the parts of the instruction at `current`. One that is pointed at is told of in `caption`. */
export function instructions(
  listing: Listing,
  current: number,
  caption: HTMLElement,
): { element: HTMLElement; parts: Part[]; current: number } {
  const [shown, first] = around(listing.instructions, current, MOST_INSTRUCTIONS);
  const parts = shown.map(({ text, span }, index) => {
    const [name, operands] = split(text);
    const number = html("span", { class: "number" }, String(first + index));
    return {
      element: html("div", { class: "instruction" }, number, html("b", {}, name), html("span", {}, operands)),
      span,
      onPoint: () => explain(listing, first + index, caption),
    };
  });
  const total = listing.instructions.length;
  const note = total > shown.length && hint(`${shown.length} of its ${total} instructions are shown.`);
  return {
    element: html("div", {}, html("div", { class: "instructions" }, ...parts.map((it) => it.element)), note),
    parts,
    current: current - first,
  };
}

export function explain(listing: Listing, index: number, caption: HTMLElement): void {
  const { text = "", sentence } = listing.instructions[index] ?? {};
  caption.replaceChildren(html("code", {}, split(text)[0]), " ", sentence ?? "");
}

function split(text: string): [string, string] {
  const [, name = "", operands = ""] = /^(\S+)\s*(.*)$/s.exec(text) ?? [];
  return [name, operands];
}
