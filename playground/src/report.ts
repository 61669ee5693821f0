// An error report, in the colours that it has on a terminal.

import { html } from "./dom";

/** A line of the drawing around the source, which must not wrap as a sentence does. */
const IS_DRAWN = /^[\s\d]*[─-╿]/;

/** Only for Coho's own reports, which never hold a program's control characters raw. */
export function report(text: string): HTMLElement {
  let classes: string[] = [];
  const styled = (piece: string) => {
    const end = piece.indexOf("m");
    for (const code of piece.slice(0, end).match(/38;5;\d+|\d+/g) ?? ["0"])
      classes = code === "0" ? [] : [...classes, `ansi-${code.replace("38;5;", "shade ansi-shade-")}`];
    return span(piece.slice(end + 1));
  };
  const span = (text: string) => html("span", { class: classes.join(" ") }, text);
  const lines = text.split(/(?<=\n)/).map((line) => {
    const [first = "", ...others] = line.split("\x1b[");
    const element = html("div", {}, span(first), ...others.map(styled));
    element.classList.toggle("wraps", !IS_DRAWN.test(element.textContent));
    return element;
  });
  return html("pre", { class: "report" }, ...lines);
}
