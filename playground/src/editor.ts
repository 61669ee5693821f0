// The CodeMirror editor. All that it knows of Lox, but for its brackets and comments, comes from Coho.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, type IndentContext, indentOnInput, indentService } from "@codemirror/language";
import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { type ChangeSet, EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightActiveLineGutter,
  keymap,
  lineNumbers,
  type ViewUpdate,
} from "@codemirror/view";

import type { Checked, Problem, Span } from "./protocol";

/** Marks on the text, which stay until they are replaced. */
function layer(afterEdit: (marks: DecorationSet, changes: ChangeSet) => DecorationSet) {
  const replace = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (marks, { effects, changes }) =>
      effects.find((it) => it.is(replace))?.value ?? (changes.empty ? marks : afterEdit(marks, changes)),
    provide: (field) => EditorView.decorations.from(field),
  });
  const set = (marks: { span: Span; name: string }[]) => {
    const visible = marks.filter(({ span }) => span.start < span.end);
    return replace.of(
      Decoration.set(
        visible.map(({ span, name }) => Decoration.mark({ class: name }).range(span.start, span.end)),
        true,
      ),
    );
  };
  return { field, set };
}

const colours = layer((marks, changes) => marks.map(changes));
const light = layer(() => Decoration.none);

function indentation(context: IndentContext, position: number): number {
  const { doc } = context.state;
  const end = context.simulatedBreak ?? Math.max(0, doc.lineAt(position).from - 1);
  const above = doc.sliceString(doc.lineAt(end).from, end);
  const levels = Number(/[{[(]\s*$/.test(above)) - Number(/^\s*[}\])]/.test(context.textAfterPos(position)));
  return Math.max(0, context.countColumn(above, above.search(/\S|$/)) + levels * context.unit);
}

const LANGUAGE = {
  commentTokens: { line: "//" },
  closeBrackets: { brackets: ["(", "[", "{", '"', "`"] },
  indentOnInput: /^\s*[}\])]$/,
};

/** Whether the visitor has typed or pasted over all of the text, or deleted it all at once. */
function replacesAll({ transactions, startState }: ViewUpdate): boolean {
  const { from, to } = startState.selection.main;
  const isTyped = transactions.some((it) => it.isUserEvent("input") || it.isUserEvent("delete"));
  return isTyped && from === 0 && to === startState.doc.length;
}

export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;

  constructor(parent: HTMLElement, onEdit: (replacesAll: boolean) => void, onMove: () => void) {
    // Tab is left alone, so that the keyboard can always leave the editor. Mod-Enter is the page's.
    const keys = [...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap];
    this.extensions = [
      [lineNumbers(), highlightActiveLineGutter(), history(), bracketMatching(), closeBrackets()],
      [indentOnInput(), indentService.of(indentation), EditorState.languageData.of(() => [LANGUAGE])],
      [colours.field, light.field, keymap.of(keys.filter(({ key }) => key !== "Mod-Enter"))],
      [EditorView.lineWrapping, EditorView.contentAttributes.of({ "aria-label": "Program" })],
      EditorView.updateListener.of((update) => {
        if (update.docChanged) onEdit(replacesAll(update));
        else if (update.selectionSet) onMove();
      }),
    ];
    this.view = new EditorView({ parent, extensions: this.extensions });
  }

  get code(): string {
    return this.view.state.doc.toString();
  }

  /** The character that the cursor is on. At the end of a word, that is the word's last. */
  get cursor(): number {
    const { head } = this.view.state.selection.main;
    return /^\S\s?$/.test(this.view.state.sliceDoc(Math.max(0, head - 1), head + 1)) && head > 0 ? head - 1 : head;
  }

  get line(): number {
    return this.view.state.doc.lineAt(this.cursor).number;
  }

  /** Another program. That is no edit, and undo does not reach back past it. */
  open(code: string): void {
    this.view.setState(EditorState.create({ doc: code, extensions: this.extensions }));
    this.view.scrollDOM.scrollTop = 0;
  }

  /** Undo brings the old text back. */
  replace(code: string, line: number): void {
    const text = this.view.state.toText(code);
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert: text },
      selection: { anchor: text.line(Math.min(line, text.lines)).from },
      annotations: isolateHistory.of("full"),
      scrollIntoView: true,
    });
  }

  /** Lights up a part of the source, or none. */
  light(span?: Span): void {
    const isInside = span && span.end <= this.view.state.doc.length;
    this.view.dispatch({ effects: light.set(isInside ? [{ span, name: "lit" }] : []) });
  }

  /** Likewise, and scrolls the editor to it, but never the page. */
  show(span: Span): void {
    this.light(span);
    const { scrollDOM, state } = this.view;
    const { top, bottom } = this.view.lineBlockAt(Math.min(span.start, state.doc.length));
    const isVisible = top >= scrollDOM.scrollTop && bottom + 20 <= scrollDOM.scrollTop + scrollDOM.clientHeight;
    if (!isVisible) scrollDOM.scrollTop = top - scrollDOM.clientHeight / 3;
  }

  moveTo(offset: number): void {
    this.view.dispatch({ selection: { anchor: Math.min(offset, this.view.state.doc.length) }, scrollIntoView: true });
    this.view.focus();
  }

  applyFix({ fix }: Problem): void {
    const changes = fix?.edits.map(({ start, end, text }) => ({ from: start, to: end, insert: text }));
    this.view.dispatch({ changes, annotations: isolateHistory.of("full") });
    this.view.focus();
  }

  /** `checked` is about the text as it is now. */
  annotate(checked: Checked, fix: (problem: Problem) => void): void {
    const diagnostic = (problem: Problem): Diagnostic => ({
      from: problem.start ?? 0,
      to: problem.end ?? 0,
      severity: problem.severity,
      source: problem.code ?? undefined,
      message: problem.message + (problem.help ? `\nhelp: ${problem.help}` : ""),
      actions: problem.fix ? [{ name: "Fix", apply: () => fix(problem) }] : [],
    });
    const marks = checked.colours.map(({ span, name }) => ({ span, name: `lox-${name}` }));
    this.view.dispatch(setDiagnostics(this.view.state, checked.problems.map(diagnostic)), {
      effects: colours.set(marks),
    });
  }
}
