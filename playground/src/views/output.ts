// Running the program, and what it prints.

import { Backend, LIMITS } from "../backend";
import { hint, html } from "../dom";
import type { Program, Stream } from "../protocol";
import { report } from "../report";
import type { View } from "./view";

export class OutputView implements View {
  readonly name = "Output";
  private readonly body = html("div", { class: "scrolls", tabindex: 0 }, hint("Press Run, or Ctrl+Enter."));
  private readonly status = html("p", { class: "status", role: "status" });
  readonly element = html("div", {}, this.body, this.status);
  private readonly backend = new Backend();
  private latest?: HTMLElement;

  constructor(private readonly onRunning: (isRunning: boolean) => void) {}

  update(): void {
    // The last run stays on show.
  }

  async run(program: Program): Promise<void> {
    this.stop();
    const printed = (this.latest = html("pre", { class: "printed" }));
    this.show("Running…", printed);
    this.onRunning(true);
    const [start, waiting] = [performance.now(), [] as [Stream, string][]];
    const flush = () => {
      for (const [stream, text] of waiting.splice(0)) printed.append(html("span", { class: stream }, text));
      this.body.scrollTop = this.body.scrollHeight;
    };
    // Laying the text out after every write would take longer than the run.
    const print = (stream: Stream, text: string) => {
      const last = waiting.at(-1);
      if (!last) setTimeout(flush, 50);
      if (last?.[0] === stream) last[1] += text;
      else waiting.push([stream, text]);
    };
    const [status, errors] = await this.backend.ask({ kind: "run", ...program, ...LIMITS }, print).then(
      (ending) => [
        `Ended with exit code ${ending.status}, after ${Math.round(performance.now() - start)} ms.`,
        ending.report,
      ],
      (error: unknown) => [(error as Error).message],
    );
    if (this.latest !== printed) return;
    this.show(status ?? "", printed, ...(errors ? [report(errors)] : []));
    flush();
    this.onRunning(false);
  }

  stop(): void {
    this.backend.stop();
  }

  show(status: string, ...content: HTMLElement[]): void {
    this.status.textContent = status;
    this.body.replaceChildren(...content);
  }
}
