// The list of errors and warnings under the editor, with their fixes.

import type { Backend } from "./backend";
import { button, html } from "./dom";
import type { Editor } from "./editor";
import type { Problem, Program } from "./protocol";

export class Problems {
  /** With the text that they are about, since a fix suits no other. */
  private latest = { code: "", problems: [] as Problem[] };

  constructor(
    private readonly list: HTMLElement,
    private readonly editor: Editor,
    private readonly backend: Backend,
  ) {}

  async check(program: Program): Promise<void> {
    const checked = await this.backend.ask({ kind: "check", ...program });
    if (program.code !== this.editor.code) return;
    this.latest = { code: program.code, problems: checked.problems };
    this.editor.annotate(checked, (problem) => this.fix(problem));
    this.list.replaceChildren(...checked.problems.map((problem) => this.row(problem)));
  }

  clear(): void {
    this.list.replaceChildren();
  }

  showFailure(message: string): void {
    this.list.replaceChildren(html("li", { class: "error" }, message));
  }

  /** The first fix on the cursor's line, or else the first of all. */
  fixNearest(): void {
    const fixable = this.latest.problems.filter(({ fix }) => fix);
    const problem = fixable.find(({ line }) => line === this.editor.line) ?? fixable[0];
    if (problem) this.fix(problem);
  }

  private fix(problem: Problem): void {
    if (this.latest.code === this.editor.code) this.editor.applyFix(problem);
  }

  private row(problem: Problem): HTMLElement {
    const { severity, line, start, message, help, fix } = problem;
    return html(
      "li",
      { class: severity },
      button(`${severity}, line ${line ?? 1}`, () => this.editor.moveTo(start ?? 0), { class: "place" }),
      html("span", {}, message, help && html("span", { class: "help" }, ` help: ${help}`)),
      fix && button("Fix", () => this.fix(problem), { title: "Ctrl+." }),
    );
  }
}
