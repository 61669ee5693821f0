// Running the program, and what it prints.

import { Backend, LIMITS } from "../backend";
import { hint, html } from "../dom";
import type { Program, Stream } from "../protocol";
import { report } from "../report";
import type { View } from "./view";

export class OutputView implements View {
  readonly name = "Output";
  private readonly body = html("div", { class: "scrolls", tabindex: 0 });
  private readonly status = html("p", { class: "status", role: "status" });
  readonly element = html("div", {}, this.status, this.body);
  private readonly backend = new Backend();
  private latest?: HTMLElement;

  constructor(private readonly onRunning: (isRunning: boolean) => void) {}

  update(): void {
    // The last run stays on show while its program is edited.
  }

  /** Ends any run, and forgets it. */
  clear(): void {
    this.stop();
    this.onRunning(false);
    [this.latest, this.status.textContent] = [undefined, ""];
    this.body.replaceChildren(hint("Press Run, or Ctrl+Enter."));
  }

  async run(program: Program): Promise<void> {
    this.stop();
    const printed = (this.latest = html("pre", { class: "printed" }));
    this.status.textContent = "Running…";
    this.body.replaceChildren(printed);
    this.onRunning(true);
    const waiting: [Stream, string][] = [];
    const flush = () => {
      const pieces = waiting.splice(0).map(([stream, text]) => html("span", { class: stream }, text));
      if (this.latest === printed && pieces.length > 0) this.follow(printed, html("span", {}, ...pieces), "bottom");
    };
    // Laying the text out after every write would take longer than the run.
    const print = (stream: Stream, text: string) => {
      const last = waiting.at(-1);
      if (!last) setTimeout(flush, 50);
      if (last?.[0] === stream) last[1] += text;
      else waiting.push([stream, text]);
    };
    const [status, errors] = await this.backend.ask({ kind: "run", ...program, ...LIMITS }, print).then(
      ({ status, milliseconds, report }) => [
        `Ended with exit code ${status}, after ${Math.round(milliseconds)} ms.`,
        report,
      ],
      (error: unknown) => [(error as Error).message],
    );
    if (this.latest !== printed) return;
    flush();
    this.status.textContent = status ?? "";
    if (errors) this.follow(this.body, report(errors), "top");
    this.onRunning(false);
  }

  stop(): void {
    this.backend.stop();
  }

  /** Adds to the output, and brings that edge of the addition into view, unless the reader has scrolled up. */
  private follow(parent: HTMLElement, addition: HTMLElement, edge: "top" | "bottom"): void {
    const { body } = this;
    const wasAtEnd = body.scrollHeight - body.scrollTop - body.clientHeight < 20;
    parent.append(addition);
    if (wasAtEnd) body.scrollTop += addition.getBoundingClientRect()[edge] - body.getBoundingClientRect().top - 14;
  }
}
