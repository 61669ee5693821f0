// The controls for going through steps, forward and back.

import { button, html } from "../dom";

export class Stepper {
  readonly element: HTMLElement;
  private readonly slider = html("input", { type: "range", min: 0, "aria-label": "Step" });
  private readonly position = html("output", { class: "position" });
  private count = 0;
  private draw: (step: number) => void = () => undefined;

  constructor() {
    this.slider.oninput = () => this.goTo(this.slider.valueAsNumber);
    const back = button("Back", () => this.goTo(this.slider.valueAsNumber - 1));
    const next = button("Step", () => this.goTo(this.slider.valueAsNumber + 1), { class: "primary" });
    this.element = html("div", { class: "bar stepper" }, back, next, this.slider, this.position);
    this.element.hidden = true;
  }

  start(count: number, draw: (step: number) => void): void {
    [this.count, this.draw, this.slider.max, this.element.hidden] = [count, draw, String(count - 1), false];
    // Room for the longest count, so that no step moves a button.
    this.position.style.width = `${2 * String(count).length + 3}ch`;
    this.goTo(0);
  }

  stop(): void {
    this.element.hidden = true;
  }

  goTo(wanted: number): void {
    const step = Math.max(0, Math.min(this.count - 1, wanted));
    this.slider.valueAsNumber = step;
    this.position.value = `${step + 1} of ${this.count}`;
    this.draw(step);
  }
}
