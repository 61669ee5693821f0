// The tokens around the cursor, line by line.

import type { Backend } from "../backend";
import { hint, html, shortened } from "../dom";
import type { Editor } from "../editor";
import type { Program } from "../protocol";
import { around, nearest, remembering, tieToSource, type View } from "./view";

const MOST_TOKENS = 600;

export class TokensView implements View {
  readonly name = "Tokens";
  private readonly body = html("div", { class: "scrolls" });
  readonly element = html("div", {}, this.body);
  private readonly ask;

  constructor(
    backend: Backend,
    private readonly editor: Editor,
  ) {
    this.ask = remembering(backend);
  }

  async update(program: Program, cursor: number): Promise<void> {
    const all = await this.ask({ kind: "tokens", ...program });
    const current = nearest(
      all.map(({ span }) => span),
      cursor,
    );
    const [tokens, first] = around(all, current, MOST_TOKENS);
    const rows = new Map<number, HTMLElement>();
    let [line, counted] = [1, 0];
    const parts = tokens.map(({ span, kind }) => {
      line += program.code.slice(counted, span.start).split("\n").length - 1;
      counted = span.start;
      const text = shortened(program.code.slice(span.start, span.end), 24);
      const element = html("span", { class: "token" }, html("code", {}, text), html("small", {}, kind));
      rows
        .set(line, rows.get(line) ?? html("div", { class: "tokens" }))
        .get(line)
        ?.append(element);
      return { element, span };
    });
    const lines = Array.from(rows, ([line, row]) =>
      html("div", { class: "token-line" }, html("span", { class: "number" }, String(line)), row),
    );
    const note = all.length > tokens.length ? `The ${tokens.length} tokens around the cursor, of ${all.length}.` : "";
    this.body.replaceChildren(
      hint(`What the lexer makes of the text. ${all.length ? note : "It has no tokens."}`),
      ...lines,
    );
    tieToSource(parts, current - first, this.editor);
  }
}
