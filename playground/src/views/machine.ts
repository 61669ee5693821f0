// The VM, one instruction at a time, from a recording.

import { Backend, LIMITS } from "../backend";
import { button, type Child, hint, html } from "../dom";
import type { Editor } from "../editor";
import { isSameProgram, type MachineStep, type Program, type Recording } from "../protocol";
import { report } from "../report";
import { Board } from "./board";
import { explain, instructions } from "./instructions";
import { Stepper } from "./stepper";
import { errors, tieToSource, type View } from "./view";

const MOST_STEPS = 5000;
const INTRODUCTION = `Start runs the program, unoptimised, and records ${MOST_STEPS} instructions to step through. Start at cursor records from the first one on the cursor's line.`;

export class MachineView implements View {
  readonly name = "VM";
  private readonly stepper = new Stepper();
  private readonly body = html("div", { class: "column" });
  // These last from step to step, and so stay scrolled as they are.
  private readonly code = html("section", { class: "scrolls code", "aria-label": "Instructions" });
  private readonly caption = html("p", { class: "caption", role: "status" });
  private readonly board = new Board();
  private readonly output = html("section", { class: "scrolls", "aria-label": "Printed", tabindex: 0 });
  private readonly machine = html(
    "div",
    { class: "machine" },
    this.code,
    this.caption,
    html("div", { class: "scrolls state", tabindex: 0 }, this.board.element),
    this.output,
  );
  readonly element: HTMLElement;
  private readonly backend = new Backend();
  private program?: Program;
  /** What stands for the recording that is wanted. */
  private ticket = {};

  constructor(
    private readonly editor: Editor,
    private readonly onRunning: (isRunning: boolean) => void,
  ) {
    const start = button("Start", () => void this.record());
    const startAtCursor = button("Start at cursor", () => void this.record(editor.line));
    this.element = html(
      "div",
      {},
      html("div", { class: "bars" }, html("div", { class: "bar" }, start, startAtCursor), this.stepper.element),
      this.body,
    );
  }

  update(program: Program): void {
    if (isSameProgram(program, this.program)) return;
    this.clear();
    this.program = program;
  }

  /** Ends any recording, and forgets it. */
  clear(): void {
    [this.program, this.ticket] = [undefined, {}];
    this.stop();
    this.onRunning(false);
    this.say(hint(INTRODUCTION));
  }

  stop(): void {
    this.backend.stop();
  }

  private say(...content: Child[]): void {
    this.stepper.stop();
    this.body.replaceChildren(html("div", { class: "scrolls" }, ...content));
  }

  private async record(line?: number): Promise<void> {
    if (!this.program) return;
    const ticket = (this.ticket = {});
    this.stop();
    this.say(hint("Running…"));
    this.onRunning(true);
    const request = { kind: "record", ...this.program, ...LIMITS, mostSteps: MOST_STEPS, line } as const;
    const outcome = await this.backend.ask(request).catch((error: unknown) => error as Error);
    if (ticket !== this.ticket) return;
    this.onRunning(false);
    if (outcome instanceof Error) {
      this.say(hint(outcome.message));
      return;
    }
    if ("report" in outcome) {
      this.say(...errors(outcome.report).children);
      return;
    }
    const recording = outcome.value;
    if (recording.steps.length === 0) {
      this.say(hint(`No instruction on line ${line ?? 1} ran.`), ...ending(recording));
      return;
    }
    this.stepper.start(recording.steps.length + 1, (at) => this.draw(recording, at));
  }

  private draw(recording: Recording, at: number): void {
    const step = recording.steps[at];
    const listing = recording.listings.find(({ index }) => index === step?.function);
    if (!step || !listing) {
      this.editor.light();
      this.body.replaceChildren(html("div", { class: "scrolls" }, ...ending(recording)));
      return;
    }
    if (!this.machine.isConnected) this.body.replaceChildren(this.machine);
    const rows = instructions(listing, step.instruction, this.caption);
    this.code.replaceChildren(html("h2", {}, `${listing.title}, before the marked instruction`), rows.element);
    this.code.onmouseleave = () => explain(listing, step.instruction, this.caption);
    explain(listing, step.instruction, this.caption);
    const calls = this.board.draw(recording, step, recording.steps[at - 1] ?? step);
    const text = printed(recording.steps.slice(0, at + 1));
    this.output.replaceChildren(html("h2", {}, "Output"), html("pre", { class: "printed" }, text));
    this.output.scrollTop = this.output.scrollHeight;
    const span = listing.instructions[step.instruction]?.span;
    tieToSource(rows.parts, rows.current, this.editor, span);
    tieToSource(calls, -1, this.editor, span);
    if (span) this.editor.show(span);
  }
}

function ending(recording: Recording): HTMLElement[] {
  const summary = recording.ending
    ? `The program ended with exit code ${recording.ending.status}.`
    : `The recording ends here, after ${MOST_STEPS} instructions. To see a later part, use Start at cursor.`;
  const output = html("pre", { class: "printed" }, printed(recording.steps) + recording.printed);
  return [hint(summary), output, report(recording.ending?.report ?? "")];
}

function printed(steps: MachineStep[]): string {
  return steps.map((step) => step.printed).join("");
}
