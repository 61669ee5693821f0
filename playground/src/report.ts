// An error report, in the colours that it has on a terminal.

import { html } from "./dom";

/** Only for Coho's own reports, which never hold a program's control characters raw. */
export function report(text: string): HTMLElement {
  const element = html("pre", { class: "report" });
  const [plain = "", ...styled] = text.split("\x1b[");
  element.append(plain);
  let classes: string[] = [];
  for (const piece of styled) {
    const end = piece.indexOf("m");
    const codes = piece.slice(0, end).match(/38;5;\d+|\d+/g) ?? ["0"];
    for (const code of codes)
      classes = code === "0" ? [] : [...classes, `ansi-${code.replace("38;5;", "shade ansi-shade-")}`];
    element.append(html("span", { class: classes.join(" ") }, piece.slice(end + 1)));
  }
  return element;
}
