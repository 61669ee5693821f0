// The bytecode of the function at the cursor, as it is written and after the optimiser.

import type { Backend } from "../backend";
import { html } from "../dom";
import type { Editor } from "../editor";
import type { Bytecode, Listing, Program, Span } from "../protocol";
import { instructions } from "./instructions";
import { errors, key, nearest, remembering, tieToSource, type View } from "./view";

export class BytecodeView implements View {
  readonly name = "Bytecode";
  private readonly functions = html("select", { "aria-label": "Function" });
  private readonly notation = html("dl");
  private readonly caption = html("p", { class: "caption", role: "status" });
  private readonly body = html("div", { class: "column" });
  readonly element = html(
    "div",
    {},
    html("div", { class: "bar" }, this.functions),
    this.body,
    key("Key to the notation", this.notation),
  );
  private readonly ask;
  private shown?: { bytecode: Bytecode; cursor: number };

  constructor(
    backend: Backend,
    private readonly editor: Editor,
  ) {
    this.ask = remembering(backend);
  }

  async update(program: Program, cursor: number): Promise<void> {
    const outcome = await this.ask({ kind: "bytecode", ...program });
    this.functions.disabled = "report" in outcome;
    if ("report" in outcome) {
      this.body.replaceChildren(errors(outcome.report));
      return;
    }
    const bytecode = outcome.value;
    // A function that was chosen from the menu stays until the cursor or the code changes.
    if (bytecode === this.shown?.bytecode && cursor === this.shown.cursor) return;
    this.shown = { bytecode, cursor };
    this.notation.replaceChildren(...bytecode.notation.flatMap(definition));
    const label = ({ title, line }: Listing, index: number) => (index > 0 ? `${title}, line ${line}` : title);
    this.functions.replaceChildren(
      ...bytecode.plain.map((listing, index) => html("option", {}, label(listing, index))),
    );
    this.functions.selectedIndex = functionAt(bytecode.plain, cursor);
    this.functions.onchange = () => this.draw(bytecode, cursor);
    this.draw(bytecode, cursor);
  }

  private draw({ plain, optimised }: Bytecode, cursor: number): void {
    const sides = html("div", { class: "sides" });
    this.caption.replaceChildren("Point at an instruction, or tap it, to read what it does.");
    this.body.replaceChildren(this.caption, sides);
    for (const [title, listings] of Object.entries({ Plain: plain, Optimised: optimised })) {
      const listing = listings[this.functions.selectedIndex];
      if (!listing) continue;
      const spans = listing.instructions.map(({ span }) => span);
      const rows = instructions(listing, nearest(spans, cursor), this.caption);
      const notes = html("pre", { class: "hint wraps" }, listing.notes);
      sides.append(
        html("section", { class: "scrolls", "aria-label": title }, html("h2", {}, title), rows.element, notes),
      );
      tieToSource(rows.parts, rows.current, this.editor);
    }
  }
}

/** What is between backticks is code. */
function definition([example, meaning]: [string, string]): HTMLElement[] {
  const words = meaning.split("`").map((text, index) => (index % 2 ? html("code", {}, text) : text));
  return [html("dt", {}, html("code", {}, example)), html("dd", {}, ...words)];
}

/** The innermost whose text has the cursor. The first listing is the top level's, and has it all. */
function functionAt(listings: Listing[], cursor: number): number {
  const extent = ({ signature, instructions }: Listing): Span => ({
    start: signature.start,
    end: instructions.reduce((end, { span }) => Math.max(end, span.end), signature.end),
  });
  return Math.max(
    0,
    listings.map(extent).findLastIndex(({ start, end }, index) => index > 0 && start <= cursor && cursor <= end),
  );
}
