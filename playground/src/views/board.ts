// The VM's state as a drawing: the frames and the globals, with arrows to the objects on the heap.

import { type Child, hint, html, svg } from "../dom";
import type { Card, MachineStep, Recording, Slot } from "../protocol";
import type { Part } from "./view";

/** How far an arrow from one object to another may swing out to the right. */
const WIDEST_SWING = 34;

export class Board {
  private readonly stack = html("section", { "aria-label": "Frames" });
  private readonly heap = html("section", { "aria-label": "Heap" });
  private readonly lines = svg("svg", { class: "arrows", "aria-hidden": "true" });
  readonly element = html("div", { class: "board" }, this.stack, this.heap, this.lines);
  private readonly objects = new Map<number, HTMLElement>();
  private pointers: { row: HTMLElement; target: number }[] = [];

  constructor() {
    new ResizeObserver(() => this.drawArrows()).observe(this.element);
  }

  /** What is new since `before` is lit up. Gives the frames' headings. */
  draw(recording: Recording, step: MachineStep, before: MachineStep): Part[] {
    const cards = (...indexes: number[]) => indexes.flatMap((index) => recording.cards[index] ?? []);
    const drawn = (card: Card, earlier: number[]) => {
      const old = cards(...earlier).find(({ id }) => id === card.id);
      return this.card(card, recording.slots, old);
    };
    this.objects.clear();
    this.pointers = [];

    const headings: Part[] = [];
    const frames = cards(...step.frames).map((card) => {
      // A deep frame that comes back into view is not new.
      const { element, heading } = drawn(card, card.id < before.moreFrames ? step.frames : before.frames);
      if (card.place) headings.push({ element: heading, span: card.place.span });
      element.classList.add("frame");
      return element;
    });
    const globals = cards(step.globals).filter(({ slots }) => slots.length > 0);
    fill(this.stack, "Frames", [
      ...frames,
      step.moreFrames > 0 && hint(`and ${step.moreFrames} more`),
      ...globals.map((card) => drawn(card, [before.globals]).element),
    ]);

    const garbage = cards(...step.garbage);
    const inOrder = [...cards(...step.objects), ...garbage].sort((a, b) => a.id - b.id);
    const objects = inOrder.map((card) => {
      const { element, heading } = drawn(card, [...before.objects, ...before.garbage]);
      if (garbage.includes(card)) {
        element.classList.add("garbage", step.isCollecting ? "collected" : "waiting");
        heading.append(html("small", {}, step.isCollecting ? "collected" : "garbage"));
      }
      this.objects.set(card.id, element);
      return element;
    });
    fill(this.heap, step.isCollecting ? "Heap, at a collection" : "Heap", [
      ...objects,
      objects.length === 0 && hint("Lists, instances and closures appear here."),
      step.hasMoreObjects && hint("and more, which are further from the frames"),
    ]);
    this.drawArrows();
    return headings;
  }

  private card(card: Card, slots: Slot[], old?: Card): { element: HTMLElement; heading: HTMLElement } {
    const slotsOf = (card?: Card) => card?.slots.flatMap((index) => slots[index] ?? []) ?? [];
    // A register that only gets its name has not changed.
    const state = ({ register, name, text, target }: Slot) => JSON.stringify([register ?? name, target ?? text]);
    const known = new Set(slotsOf(old).map(state));
    const rows = slotsOf(card).map((slot) => {
      const { register, name, text, target } = slot;
      const row = html(
        "div",
        { class: known.has(state(slot)) ? "slot" : "slot changed" },
        register !== null && html("span", { class: "number" }, `r${register}`),
        name && html("span", { class: "name" }, name),
        html("span", { class: target === null ? "value" : "value pointer" }, text),
      );
      if (target !== null) this.pointers.push({ row, target });
      return row;
    });
    const line = card.place && html("small", {}, `line ${card.place.line}`);
    const heading = html("h3", { class: old ? "" : "changed" }, html("span", {}, card.title), line);
    const more = card.moreSlots > 0 && hint(`and ${card.moreSlots} more`);
    return { element: html("div", { class: "card" }, heading, ...rows, more), heading };
  }

  private drawArrows(): void {
    const origin = this.element.getBoundingClientRect();
    const arrows = this.pointers.flatMap(({ row, target }) => {
      const object = this.objects.get(target);
      if (!object) return [];
      const [from, to] = [row.getBoundingClientRect(), object.getBoundingClientRect()];
      const [x, y, endY] = [from.right - origin.left - 8, from.bottom - origin.top - 11, to.top - origin.top + 12];
      const isFromHeap = this.heap.contains(row);
      const [endX, back] = isFromHeap ? [to.right - origin.left, 1] : [to.left - origin.left, -1];
      const bend = isFromHeap ? endX + Math.min(WIDEST_SWING, 20 + Math.abs(endY - y) / 20) : (x + endX) / 2;
      const shaft = `M${x} ${y}C${bend} ${y} ${bend} ${endY} ${endX + 6 * back} ${endY}`;
      const arrow = svg(
        "g",
        { class: `arrow ${row.closest(".garbage")?.className ?? ""} ${row.matches(".changed") ? "changed" : ""}` },
        svg("circle", { cx: x, cy: y, r: 3 }),
        svg("path", { d: shaft, class: "shaft" }),
        svg("path", { d: `M${endX} ${endY}l${7 * back} -4v8z` }),
      );
      // Among many arrows, one can be followed by pointing at its row.
      row.onmouseenter = row.onmouseleave = ({ type }) => {
        for (const part of [arrow, object]) part.classList.toggle("followed", type === "mouseenter");
      };
      return arrow;
    });
    this.lines.replaceChildren(...arrows);
  }
}

function fill(column: HTMLElement, title: string, content: Child[]): void {
  column.replaceChildren(html("h2", {}, title), html("div", {}, ...content));
}
