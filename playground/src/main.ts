// Puts the page together. No program runs but by Run, or by Start in the VM's tab.

import { Backend, oneAtATime } from "./backend";
import { byId, html } from "./dom";
import { Editor } from "./editor";
import { EXAMPLES, WELCOME } from "./examples";
import { fromFragment, toFragment } from "./link";
import { Problems } from "./problems";
import type { Program } from "./protocol";
import { Tabs } from "./tabs";
import { BytecodeView } from "./views/bytecode";
import { MachineView } from "./views/machine";
import { OutputView } from "./views/output";
import { PrattView } from "./views/pratt";
import { TokensView } from "./views/tokens";
import { TreeView } from "./views/tree";

/** The last program that was edited here, in the form of a link's fragment. */
const DRAFT = "coho-playground-draft";
const PAUSE_IN_TYPING = 200;

const strict = byId("strict", HTMLInputElement);
const examples = byId("examples", HTMLSelectElement);
const stopButton = byId("stop", HTMLButtonElement);
const notice = byId("notice", HTMLElement);

const backend = new Backend();
const editor = new Editor(byId("editor", HTMLElement), edited, () => refresh());
const problems = new Problems(byId("problems", HTMLElement), editor, backend);
const program = (): Program => ({ code: editor.code, strict: strict.checked });

const check = oneAtATime(
  () => problems.check(program()),
  (error) => problems.showFailure(error.message),
);
const refresh = oneAtATime(
  async () => {
    tabs.showFailure();
    await tabs.current.update(program(), editor.cursor);
  },
  (error) => tabs.showFailure(error.message),
);

const running = new Set<string>();
const trackRuns = (name: string) => (isRunning: boolean) => {
  if (isRunning) running.add(name);
  else running.delete(name);
  stopButton.disabled = running.size === 0;
};
const output = new OutputView(trackRuns("output"));
const machine = new MachineView(editor, trackRuns("machine"));
const tabs = new Tabs(
  byId("views", HTMLElement),
  [
    output,
    new TokensView(backend, editor),
    new TreeView(backend, editor),
    new PrattView(backend, editor),
    new BytecodeView(backend, editor, refresh),
    machine,
  ],
  () => {
    editor.light();
    refresh();
  },
);

let typing: ReturnType<typeof setTimeout> | undefined;

function edited(): void {
  clearTimeout(typing);
  typing = setTimeout(check, PAUSE_IN_TYPING);
  refresh();
  notice.textContent = "";
  if (!isOpening) saveDraft();
}

/** The address is cleared, since its link is to another program now. */
const saveDraft = oneAtATime(
  async () => {
    history.replaceState(null, "", location.pathname + location.search);
    localStorage.setItem(DRAFT, await toFragment(program()));
  },
  () => (notice.textContent = "This program is not being kept: a reload will lose it."),
);

/** Opening a link leaves the visitor's own draft alone, until they edit. */
let isOpening = false;

function show({ code, strict: isStrict }: Program): void {
  strict.checked = isStrict;
  editor.replace(code);
  check();
}

async function open(): Promise<void> {
  const link = location.hash.slice(1);
  const draft = await Promise.resolve()
    .then(() => fromFragment(localStorage.getItem(DRAFT) ?? ""))
    .catch(() => WELCOME);
  const linked = link ? await fromFragment(link).catch((error: unknown) => error as Error) : draft;
  isOpening = true;
  show(linked instanceof Error ? draft : linked);
  isOpening = false;
  if (link)
    notice.textContent =
      linked instanceof Error ? linked.message : "This program came from a link. It runs when you press Run.";
}

function run(): void {
  tabs.show(output);
  void output.run(program());
}

async function format(): Promise<void> {
  const before = program();
  const outcome = await backend.ask({ kind: "format", ...before });
  if ("report" in outcome) throw new Error("A program with errors is not formatted.");
  if (editor.code === before.code && outcome.value !== before.code) editor.replace(outcome.value, editor.line);
  notice.textContent = "Formatted.";
}

async function share(): Promise<void> {
  history.replaceState(null, "", `#${await toFragment(program())}`);
  notice.textContent = "The link is in the address bar.";
  try {
    await navigator.clipboard.writeText(location.href);
    notice.textContent = "The link is copied, and is in the address bar.";
  } catch {
    // A page may be denied the clipboard, and the address bar serves too.
  }
}

const noticing = (action: () => Promise<void>) => () => {
  action().catch((error: unknown) => (notice.textContent = (error as Error).message));
};

byId("run", HTMLButtonElement).onclick = run;
byId("format", HTMLButtonElement).onclick = noticing(format);
byId("share", HTMLButtonElement).onclick = noticing(share);
stopButton.onclick = () => [output, machine].forEach((view) => view.stop());
strict.onchange = edited;
examples.append(...Object.keys(EXAMPLES).map((name) => html("option", {}, name)));
examples.onchange = () => show(EXAMPLES[examples.value] ?? WELCOME);
examples.onblur = () => (examples.selectedIndex = 0);
onhashchange = noticing(open);
onkeydown = (event) => {
  const isCommand = event.ctrlKey || event.metaKey;
  if (isCommand && event.key === "Enter") run();
  else if (isCommand && event.key === ".") problems.fixNearest();
  else if (event.shiftKey && event.altKey && event.code === "KeyF") noticing(format)();
  else if (event.key === "Escape" && !stopButton.disabled) stopButton.click();
  else return;
  event.preventDefault();
};
noticing(open)();
