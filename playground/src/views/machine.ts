// The VM, one instruction at a time, from a recording.

import { Backend, LIMITS } from "../backend";
import { button, type Child, hint, html } from "../dom";
import type { Editor } from "../editor";
import type { MachineStep, Program, Recording } from "../protocol";
import { report } from "../report";
import { instructions } from "./instructions";
import { Stepper } from "./stepper";
import { errors, tieToSource, type View } from "./view";

const MOST_STEPS = 5000;
const INTRODUCTION = `Start runs the program, unoptimised, and records ${MOST_STEPS} instructions to step through. Start at cursor records from the first one on the cursor's line.`;

export class MachineView implements View {
  readonly name = "VM";
  private readonly stepper = new Stepper();
  private readonly body = html("div", { class: "column" });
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
    if (program.code === this.program?.code && program.strict === this.program.strict) return;
    [this.program, this.ticket] = [program, {}];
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
    const rows = instructions(listing, step.instruction);
    const calls = step.calls.map(({ title, span }) => ({ element: html("div", { class: "call" }, title), span }));
    const text = printed(recording.steps.slice(0, at + 1));
    const state = [
      section("Registers", cells(registers(step), registers(recording.steps[at - 1] ?? step))),
      section("Calls, innermost first", html("div", {}, ...calls.map((it) => it.element))),
      step.globals.length > 0 && section("Globals", cells(globals(step), globals(recording.steps[at - 1] ?? step))),
      text && section("Output", html("pre", { class: "printed" }, text)),
    ];
    const code = html(
      "div",
      { class: "scrolls" },
      section(`${listing.title}, before the marked instruction`, rows.element),
    );
    this.body.replaceChildren(html("div", { class: "machine" }, code, html("div", { class: "scrolls" }, ...state)));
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

function section(title: string, content: HTMLElement): HTMLElement {
  return html("section", { "aria-label": title }, html("h2", {}, title), content);
}

function registers(step: MachineStep): string[][] {
  return step.registers.map(({ number, name, value }) => [`r${number}`, name ?? "", value]);
}

function globals(step: MachineStep): string[][] {
  return step.globals.map(({ name, value }) => [name, value]);
}

/** A table, in which the rows that are new since the step before stand out. */
function cells(rows: string[][], before: string[][]): HTMLElement {
  if (rows.length === 0) return hint("None is in use.");
  const key = (row: string[]) => JSON.stringify([row[0], row.at(-1)]);
  const old = new Set(before.map(key));
  const line = (row: string[]) =>
    html("tr", { class: old.has(key(row)) ? "" : "changed" }, ...row.map((cell) => html("td", {}, cell)));
  return html("table", {}, ...rows.map(line));
}
