// The Pratt parser on the expression at the cursor, one step at a time.

import type { Backend } from "../backend";
import { hint, html, reveal, shortened } from "../dom";
import type { Editor } from "../editor";
import type { Binding, BindingStep, Program, Span } from "../protocol";
import { Stepper } from "./stepper";
import { around, errors, key, nearest, tieToSource, type View } from "./view";

const MOST_TOKENS = 80;
const MOST_STEPS = 200;
const KEY = [
  "They are its binding powers. The left one is how hard it pulls on the operand before it. The right one becomes the minimum for reading the operand after it.",
  "An operator takes the operand only if its left power is at least the minimum. So a higher right power, as + has, groups to the left, and a lower or equal one groups to the right.",
  "The parser is at the filled token. Those with a blue edge wait for their right operands.",
];

export class PrattView implements View {
  readonly name = "Pratt";
  private readonly stepper = new Stepper();
  private readonly body = html("div", { class: "column" });
  readonly element = html(
    "div",
    {},
    this.stepper.element,
    this.body,
    key("The two numbers under an operator", ...KEY.map((text) => html("p", {}, text))),
  );
  private shown = "";

  constructor(
    private readonly backend: Backend,
    private readonly editor: Editor,
  ) {}

  async update(program: Program, cursor: number): Promise<void> {
    const outcome = await this.backend.ask({ kind: "binding", ...program, offset: cursor });
    // A move inside the same expression keeps the step.
    const wanted = program.code + JSON.stringify(outcome);
    if (wanted === this.shown) return;
    this.shown = wanted;
    if ("value" in outcome && outcome.value.steps.length > 0) {
      this.stepper.start(outcome.value.steps.length, (at) => this.draw(program.code, outcome.value, at));
      return;
    }
    this.stepper.stop();
    const none = html("div", { class: "scrolls" }, hint("The program has no expression. Try print 1 + 2 * 3;"));
    this.body.replaceChildren("report" in outcome ? errors(outcome.report) : none);
  }

  private draw(code: string, { tokens, steps }: Binding, at: number): void {
    const step = steps[at];
    if (!step) return;
    const textOf = ({ start, end }: Span) => shortened(code.slice(start, end), 16);
    const [near] = around(
      tokens,
      nearest(
        tokens.map(({ span }) => span),
        step.span.start,
      ),
      MOST_TOKENS,
    );
    const parts = near.map(({ span, left, right }) => {
      const powers = html(
        "small",
        { class: "powers" },
        html("span", {}, String(left ?? "")),
        html("span", {}, String(right ?? "")),
      );
      const element = html("span", { class: "token" }, html("code", {}, textOf(span)), powers);
      element.classList.toggle("in-focus", step.span.start <= span.start && span.end <= step.span.end);
      element.classList.toggle(
        "waiting",
        step.calls.some(({ setBy }) => setBy?.start === span.start),
      );
      return { element, span };
    });
    const [listed, first] = around(steps, at, MOST_STEPS);
    const rows = listed.map(({ text, depth }, index) => {
      const row = html("li", { class: first + index === at ? "current" : first + index > at ? "later" : "" }, text);
      row.style.setProperty("--depth", String(Math.min(depth, 12)));
      row.onclick = () => this.stepper.goTo(first + index);
      return row;
    });
    this.body.replaceChildren(
      html(
        "div",
        { class: "stage" },
        html("div", { class: "tokens scrolls" }, ...parts.map((it) => it.element)),
        decision(step, textOf),
      ),
      html("ol", { class: "scrolls steps" }, ...rows),
    );
    tieToSource(parts, -1, this.editor, step.span);
    reveal(rows[at - first]);
    reveal(parts.findLast(({ element }) => element.matches(".in-focus"))?.element);
    this.editor.show(step.span);
  }
}

/** The two powers that pull on the last operand, or what the loop is waiting for. */
function decision({ calls, contest, span, text }: BindingStep, textOf: (span: Span) => string): HTMLElement {
  const call = calls.at(-1);
  const card = (kind: string, power: number, ...caption: (string | Node)[]) =>
    html("div", { class: `power ${kind}` }, html("b", {}, String(power)), html("small", {}, ...caption));
  const origin = call?.setBy
    ? ["minimum: right power of ", html("code", {}, textOf(call.setBy))]
    : ["minimum: a whole expression"];
  const minimum = card(contest && !contest.isTaken ? "wins" : "", call?.minimum ?? 0, ...origin);
  if (!contest) return html("div", { class: "decision" }, minimum, html("p", { role: "status" }, text));
  const operator = () => html("code", {}, textOf(span));
  const verdict = contest.isTaken
    ? " binds tightly enough, and takes the operand."
    : " binds too loosely, so this call returns.";
  return html(
    "div",
    { class: "decision" },
    minimum,
    html("b", { class: "sign" }, contest.isTaken ? "≤" : ">"),
    card(contest.isTaken ? "wins" : "", contest.left, "left power of ", operator()),
    html("p", { role: "status" }, operator(), verdict),
  );
}
