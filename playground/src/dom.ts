// Making elements. A string only ever becomes a text node, so a program's text is never markup.

export type Child = Node | string | false | null | undefined;

function fill<E extends Element>(element: E, attributes: Record<string, string | number>, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) if (child) element.append(child);
  return element;
}

export function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Record<string, string | number> = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Record<string, string | number>, ...children: Child[]): SVGElement {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(label: string, action: () => void, attributes: Record<string, string> = {}): HTMLButtonElement {
  const element = html("button", { type: "button", ...attributes }, label);
  element.onclick = action;
  return element;
}

export function byId<E extends HTMLElement>(id: string, type: new () => E): E {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`The page has no #${id}.`);
  return element;
}

export function hint(text: string): HTMLElement {
  return html("p", { class: "hint" }, text);
}

export function shortened(text: string, most: number): string {
  const characters = Array.from(text.slice(0, 2 * most + 2).replace(/\s*\n\s*/g, " "));
  return characters.length > most ? characters.slice(0, most - 1).join("") + "…" : characters.join("");
}

/** Scrolls the nearest `.scrolls` around it, and never the page. */
export function reveal(element: Element | undefined): void {
  const box = element?.closest(".scrolls");
  if (!element || !box) return;
  const [inner, outer] = [element.getBoundingClientRect(), box.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom) box.scrollTop += inner.top - outer.top - outer.height / 3;
  if (inner.left < outer.left || inner.left > outer.right - 40)
    box.scrollLeft += inner.left - outer.left - outer.width / 2;
}

/** The index that an arrow key, Home or End leads to from `index`. */
export function indexAfterKey(event: KeyboardEvent, index: number, count: number): number | undefined {
  const moves: Record<string, number> = {
    ArrowLeft: -1,
    ArrowUp: -1,
    ArrowRight: 1,
    ArrowDown: 1,
    Home: -count,
    End: count,
  };
  const move = moves[event.key];
  if (move === undefined) return undefined;
  event.preventDefault();
  return Math.max(0, Math.min(count - 1, index + move));
}
