// A drawing of the syntax tree around the cursor.

import type { Backend } from "../backend";
import { hint, html, shortened, svg } from "../dom";
import type { Editor } from "../editor";
import type { Program, TreeNode } from "../protocol";
import { errors, nearest, type Part, remembering, tieToSource, type View } from "./view";

/** Of a larger statement, the part that has the cursor is drawn. */
const MOST_NODES_AT_A_GLANCE = 45;
const MOST_NODES = 250;
const [CHARACTER_WIDTH, PADDING, GAP, NODE_HEIGHT, LEVEL_HEIGHT] = [7.8, 18, 8, 26, 54];

/** A node with the width of its own box, and that of its subtree. */
interface Box {
  node: TreeNode;
  label: string;
  own: number;
  width: number;
  children: Box[];
}

export class TreeView implements View {
  readonly name = "Tree";
  readonly element = html("div");
  private readonly ask;

  constructor(
    backend: Backend,
    private readonly editor: Editor,
  ) {
    this.ask = remembering(backend);
  }

  async update(program: Program, cursor: number): Promise<void> {
    const outcome = await this.ask({ kind: "tree", ...program });
    if ("report" in outcome) {
      this.element.replaceChildren(errors(outcome.report));
      return;
    }
    const statement = outcome.value[nearest(outcome.value, cursor)];
    if (!statement) {
      this.element.replaceChildren(html("div", { class: "scrolls" }, hint("The program has no statements.")));
      return;
    }
    const root = subtreeAt(statement, cursor);
    const [box, parts, edges] = [measure(root, { nodes: MOST_NODES }), [] as Part[], [] as SVGElement[]];
    const levels = draw(box, 0, 0, parts, edges).levels;
    const [width, height] = [box.width + 4, (levels - 1) * LEVEL_HEIGHT + NODE_HEIGHT + 4];
    const drawing = svg(
      "svg",
      { class: "tree", viewBox: `-2 -2 ${width} ${height}` },
      ...edges,
      ...parts.map((it) => it.element),
    );
    // It shrinks a little to fit, and past that it scrolls.
    drawing.style.width = `clamp(${0.75 * width}px, 100%, ${width}px)`;
    const note =
      root === statement && size(root) <= MOST_NODES
        ? "The syntax tree of the statement at the cursor."
        : `This is a part of the statement, which has ${size(statement)} nodes. Move the cursor to see other parts.`;
    this.element.replaceChildren(html("p", { class: "note" }, note), html("div", { class: "scrolls" }, drawing));
    tieToSource(
      parts,
      nearest(
        parts.map(({ span }) => span),
        cursor,
      ),
      this.editor,
    );
  }
}

function size({ children = [] }: TreeNode): number {
  return children.reduce((sum, child) => sum + size(child), 1);
}

function subtreeAt(statement: TreeNode, cursor: number): TreeNode {
  let node = statement;
  while (node.children && size(node) > MOST_NODES_AT_A_GLANCE) {
    const child = node.children[nearest(node.children, cursor)];
    if (!child?.children?.length) break;
    node = child;
  }
  return node;
}

function measure(node: TreeNode, budget: { nodes: number }): Box {
  const children: Box[] = [];
  for (const child of node.children ?? []) {
    const isCut = --budget.nodes <= 0;
    children.push(
      measure(isCut ? { ...child, end: node.end, label: "…", kind: "not drawn", children: undefined } : child, budget),
    );
    if (isCut) break;
  }
  const label = shortened(node.label, 20);
  const own = Array.from(label).length * CHARACTER_WIDTH + PADDING;
  return { node, label, own, width: Math.max(own, rowWidth(children)), children };
}

function rowWidth(boxes: Box[]): number {
  return boxes.reduce((sum, box) => sum + box.width + GAP, -GAP);
}

/** Adds the subtree to `parts` in source order, each parent above the middle of its children. */
function draw(
  box: Box,
  left: number,
  top: number,
  parts: Part[],
  edges: SVGElement[],
): { centre: number; levels: number } {
  const element = svg("g", { class: box.node.children ? "form" : "leaf" }, svg("title", {}, box.node.kind));
  parts.push({ element, span: box.node });
  let next = left + (box.width - rowWidth(box.children)) / 2;
  const children = box.children.map((child) => {
    next += child.width + GAP;
    return draw(child, next - child.width - GAP, top + LEVEL_HEIGHT, parts, edges);
  });
  const [first, last] = [children[0], children.at(-1)];
  const middle = first && last ? (first.centre + last.centre) / 2 : left + box.width / 2;
  const centre = Math.max(left + box.own / 2, Math.min(left + box.width - box.own / 2, middle));
  const [from, to] = [top + NODE_HEIGHT, top + LEVEL_HEIGHT];
  for (const child of children) {
    edges.push(
      svg("path", { d: `M${centre} ${from}C${centre} ${to - 8} ${child.centre} ${from + 8} ${child.centre} ${to}` }),
    );
  }
  element.append(
    svg("rect", {
      x: centre - box.own / 2,
      y: top,
      width: box.own,
      height: NODE_HEIGHT,
      rx: box.node.children ? 13 : 4,
    }),
    svg("text", { x: centre, y: top + NODE_HEIGHT / 2 }, box.label),
  );
  return { centre, levels: 1 + Math.max(0, ...children.map(({ levels }) => levels)) };
}
