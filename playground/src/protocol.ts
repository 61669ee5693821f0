// What the WebAssembly module can be asked, and its answers. Offsets count UTF-16 code units.

export interface Program {
  code: string;
  /** Book Lox only. */
  strict: boolean;
}

export function isSameProgram(a: Program, b?: Program): boolean {
  return a.code === b?.code && a.strict === b.strict;
}

export interface Span {
  start: number;
  end: number;
}

/** What only a valid program has, or else the report on its errors. */
export type Outcome<T> = { value: T } | { report: string };

/** As `--error-format=json` gives it. */
export interface Problem extends Partial<Span> {
  severity: "error" | "warning";
  code: string | null;
  message: string;
  line?: number;
  help: string | null;
  fix: { edits: (Span & { text: string })[] } | null;
}

export interface Checked {
  problems: Problem[];
  colours: { span: Span; name: string }[];
}

/** As `coho ast --format=json` gives it. */
export interface TreeNode extends Span {
  kind: string;
  label: string;
  children?: TreeNode[];
}

export interface Listing {
  index: number;
  title: string;
  line: number;
  notes: string;
  signature: Span;
  instructions: { text: string; sentence: string; span: Span }[];
}

export interface Bytecode {
  /** Both have every function, in the same order. */
  plain: Listing[];
  optimised: Listing[];
  /** An example of each kind of operand, and what it means. */
  notation: [string, string][];
}

export interface BindingStep {
  text: string;
  span: Span;
  depth: number;
  calls: { minimum: number; setBy: Span | null }[];
  contest: { left: number; isTaken: boolean } | null;
}

export interface Binding {
  tokens: { span: Span; left: number | null; right: number | null }[];
  steps: BindingStep[];
}

export interface Ending {
  /** The command's exit code. */
  status: number;
  report: string;
}

/** `src/inspect/machine/board.rs` says what the fields of these three mean. */
export interface MachineStep {
  function: number;
  instruction: number;
  frames: number[];
  moreFrames: number;
  globals: number;
  objects: number[];
  hasMoreObjects: boolean;
  garbage: number[];
  isCollecting: boolean;
  printed: string;
}

export interface Card {
  id: number;
  title: string;
  place: { line: number; span: Span } | null;
  slots: number[];
  moreSlots: number;
}

export interface Slot {
  register: number | null;
  name: string;
  text: string;
  target: number | null;
}

export interface Recording {
  listings: Listing[];
  steps: MachineStep[];
  cards: Card[];
  slots: Slot[];
  printed: string;
  /** Null, if the program had more steps to go. */
  ending: Ending | null;
}

interface Limits {
  mostOutput?: number;
  mostMemory?: number;
}

interface Questions {
  check: [object, Checked];
  format: [object, Outcome<string>];
  tokens: [object, { span: Span; kind: string }[]];
  tree: [object, Outcome<TreeNode[]>];
  bytecode: [object, Outcome<Bytecode>];
  binding: [{ offset: number }, Outcome<Binding>];
  run: [Limits & { bookReports?: boolean }, Ending & { milliseconds: number }];
  record: [Limits & { mostSteps: number; line?: number }, Outcome<Recording>];
}

export type Kind = keyof Questions;
export type Request<K extends Kind = Kind> = { kind: K } & Program & Questions[K][0];
export type Answer<K extends Kind> = Questions[K][1];

export type ModuleName = "coho.wasm" | "library.wasm";

/** The first module answers null if the program needs the second. */
export async function inEitherModule<T>(ask: (module: ModuleName) => Promise<T | null>): Promise<T> {
  return (await ask("coho.wasm")) ?? ((await ask("library.wasm")) as T);
}

export type Stream = "output" | "errors";

/** From a worker. Any number of the first sort come before one of the others. */
export type Message = { stream: Stream; text: string } | { answer: unknown } | { failure: string };
