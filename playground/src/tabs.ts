// The row of tabs, and the one view that is on show.

import { button, html, indexAfterKey } from "./dom";
import type { View } from "./views/view";

export class Tabs {
  current: View;
  private readonly buttons: HTMLButtonElement[];
  private readonly failure = html("p", { class: "failure", role: "alert" });

  constructor(
    parent: HTMLElement,
    private readonly views: [View, ...View[]],
    private readonly onChange: () => void,
  ) {
    this.current = views[0];
    this.buttons = views.map((view, index) => {
      const tab = button(view.name, () => this.show(view), { role: "tab" });
      tab.onkeydown = (event) => {
        const next = this.buttons[indexAfterKey(event, index, views.length) ?? -1];
        next?.click();
        next?.focus();
      };
      Object.assign(view.element, { role: "tabpanel", ariaLabel: view.name, className: "column" });
      return tab;
    });
    parent.append(
      html("div", { role: "tablist", "aria-label": "Views" }, ...this.buttons),
      this.failure,
      ...views.map((view) => view.element),
    );
    this.mark();
  }

  show(view: View): void {
    this.current = view;
    this.mark();
    this.onChange();
  }

  /** Puts a message in the view's place, or with none, the view back. */
  showFailure(message = ""): void {
    this.failure.textContent = message;
    this.current.element.hidden = message !== "";
  }

  private mark(): void {
    this.views.forEach((view, index) => {
      const isCurrent = view === this.current;
      view.element.hidden = !isCurrent;
      Object.assign(this.buttons[index] ?? {}, { ariaSelected: String(isCurrent), tabIndex: isCurrent ? 0 : -1 });
    });
  }
}
