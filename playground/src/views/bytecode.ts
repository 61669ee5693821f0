// The bytecode of the function at the cursor.

import type { Backend } from "../backend";
import { html } from "../dom";
import type { Editor } from "../editor";
import type { Listing, Program, Span } from "../protocol";
import { instructions } from "./instructions";
import { errors, nearest, remembering, tieToSource, type View } from "./view";

export class BytecodeView implements View {
  readonly name = "Bytecode";
  private readonly functions = html("select", { "aria-label": "Function" });
  private readonly optimise = html("input", { type: "checkbox" });
  private readonly bar = html("div", { class: "bar" }, this.functions, html("label", {}, this.optimise, "Optimise"));
  private readonly body = html("div", { class: "scrolls" });
  readonly element = html("div", {}, this.bar, this.body);
  private readonly ask;

  constructor(
    backend: Backend,
    private readonly editor: Editor,
    refresh: () => void,
  ) {
    this.ask = remembering(backend);
    this.optimise.onchange = refresh;
  }

  async update(program: Program, cursor: number): Promise<void> {
    const outcome = await this.ask({ kind: "bytecode", ...program, optimise: this.optimise.checked });
    this.functions.disabled = "report" in outcome;
    if ("report" in outcome) {
      this.body.replaceChildren(...errors(outcome.report).children);
      return;
    }
    const listings = outcome.value;
    this.functions.replaceChildren(...listings.map(({ title }) => html("option", {}, title)));
    this.functions.selectedIndex = functionAt(listings, cursor);
    const draw = () => this.draw(listings[this.functions.selectedIndex], cursor);
    this.functions.onchange = draw;
    draw();
  }

  private draw(listing: Listing | undefined, cursor: number): void {
    if (!listing) return;
    const rows = instructions(
      listing,
      nearest(
        listing.instructions.map(({ span }) => span),
        cursor,
      ),
    );
    this.body.replaceChildren(html("pre", { class: "hint" }, listing.notes), rows.element);
    tieToSource(rows.parts, rows.current, this.editor);
  }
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
