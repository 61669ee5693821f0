// The list of the visitor's programs, and which of them is in the editor.

import { button, hint, html, shortened } from "./dom";
import { notify } from "./notice";
import type { Program } from "./protocol";
import { allSaved, remove, save, type Saved, setCurrent, write } from "./saved";

export class Programs {
  /** None, for an example or a link that has not been edited. */
  private current?: Saved;

  constructor(
    private readonly panel: HTMLElement,
    private readonly open: (program: Program) => void,
  ) {
    panel.addEventListener("beforetoggle", () => this.draw());
    addEventListener("storage", () => this.draw());
  }

  /** The editor has another program now. If that is not a saved one, its first edit makes it one. */
  switchTo(program?: Program | Saved): void {
    this.current = program && "key" in program ? program : undefined;
    if (this.current) setCurrent(this.current);
  }

  /** Saves it at once, so that not even an instant reload loses a keystroke. */
  keep(program: Program): void {
    try {
      this.switchTo(save(program, this.current));
    } catch {
      notify("failure", "This program is not being kept: the browser's storage is full or turned off.");
    }
  }

  private draw(): void {
    const rows = allSaved().map((saved) => this.row(saved));
    this.panel.replaceChildren(
      rows.length > 0 ? html("ul", {}, ...rows) : hint("Whatever you write or edit is kept here, in this browser."),
      button("New program", () => this.choose({ code: "", strict: false })),
    );
  }

  private row(saved: Saved): HTMLElement {
    const title = shortened(/\S.*/.exec(saved.code)?.[0] ?? "", 80);
    const when = new Date(saved.edited).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const opener = button("", () => this.choose(saved), { "aria-current": String(saved.key === this.current?.key) });
    opener.append(html("code", {}, title), html("small", {}, when));
    const deleter = button("Delete", () => {
      const isDeleted = deleter.textContent === "Delete";
      (isDeleted ? remove : write)(saved);
      [deleter.textContent, opener.disabled] = [isDeleted ? "Undo" : "Delete", isDeleted];
    });
    return html("li", {}, opener, deleter);
  }

  private choose(program: Program): void {
    this.panel.hidePopover();
    this.open(program);
  }
}
