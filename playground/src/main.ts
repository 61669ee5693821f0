// Puts the page together. No program runs but by Run, or by Start in the VM's tab.

import { Backend, oneAtATime } from "./backend";
import { byId, html } from "./dom";
import { Editor } from "./editor";
import { EXAMPLES, WELCOME } from "./examples";
import { fromFragment, toFragment } from "./link";
import { watchLoading } from "./modules";
import { clearNotice, noticing, notify } from "./notice";
import { Problems } from "./problems";
import { Programs } from "./programs";
import { isSameProgram, type Program } from "./protocol";
import { lastProgram } from "./saved";
import { Tabs } from "./tabs";
import { BytecodeView } from "./views/bytecode";
import { MachineView } from "./views/machine";
import { OutputView } from "./views/output";
import { PrattView } from "./views/pratt";
import { TokensView } from "./views/tokens";
import { TreeView } from "./views/tree";

const PAUSE_IN_TYPING = 200;

const strict = byId("strict", HTMLInputElement);
const examples = byId("examples", HTMLSelectElement);
const stopButton = byId("stop", HTMLButtonElement);

const backend = new Backend();
const editor = new Editor(byId("editor", HTMLElement), edited, () => refresh());
const problems = new Problems(byId("problems", HTMLElement), editor, backend);
const programs = new Programs(byId("programs", HTMLElement), choose);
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
    new BytecodeView(backend, editor),
    machine,
  ],
  () => {
    editor.light();
    refresh();
  },
);

let typing: ReturnType<typeof setTimeout> | undefined;

/** The address is cleared whenever its link would be to another program than the editor's. */
function clearAddress(): void {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}

function edited(isNewProgram: boolean): void {
  clearTimeout(typing);
  typing = setTimeout(check, PAUSE_IN_TYPING);
  refresh();
  clearNotice();
  clearAddress();
  if (isNewProgram) programs.switchTo();
  programs.keep(program());
}

/** Nothing of the last program stays on the page. */
function show(next: Program): void {
  strict.checked = next.strict;
  editor.open(next.code);
  programs.switchTo(next);
  clearNotice();
  for (const part of [problems, output, machine]) part.clear();
  check();
  refresh();
}

function choose(next: Program): void {
  clearAddress();
  show(next);
}

async function openAddress(): Promise<void> {
  const [link, own] = [location.hash.slice(1), (await lastProgram()) ?? WELCOME];
  const linked = link ? await fromFragment(link).catch((error: unknown) => error as Error) : own;
  const isOwn = linked instanceof Error || isSameProgram(linked, own);
  show(isOwn ? own : linked);
  if (linked instanceof Error) throw linked;
  if (!isOwn) notify("news", "This program came from a link. It runs when you press Run.");
}

function run(): void {
  tabs.show(output);
  void output.run(program());
}

async function format(): Promise<void> {
  const before = program();
  const outcome = await backend.ask({ kind: "format", ...before });
  if ("report" in outcome) throw new Error("A program with errors is not formatted.");
  if (editor.code !== before.code) return;
  if (outcome.value !== before.code) editor.replace(outcome.value, editor.line);
  notify("success", "Formatted.");
}

async function share(): Promise<void> {
  history.replaceState(null, "", `#${await toFragment(program())}`);
  notify("success", "The link is in the address bar.");
  try {
    await navigator.clipboard.writeText(location.href);
    notify("success", "The link is copied, and is in the address bar.");
  } catch {
    // A page may be denied the clipboard, and the address bar serves too.
  }
}

watchLoading((text) => (byId("loading", HTMLElement).textContent = text));
byId("run", HTMLButtonElement).onclick = run;
byId("format", HTMLButtonElement).onclick = noticing(format);
byId("share", HTMLButtonElement).onclick = noticing(share);
stopButton.onclick = () => [output, machine].forEach((view) => view.stop());
strict.onchange = () => edited(false);
examples.append(...Object.keys(EXAMPLES).map((name) => html("option", {}, name)));
examples.onchange = () => choose(EXAMPLES[examples.value] ?? WELCOME);
examples.onblur = () => (examples.selectedIndex = 0);
onhashchange = noticing(openAddress);
onkeydown = (event) => {
  const isCommand = event.ctrlKey || event.metaKey;
  if (isCommand && event.key === "Enter") run();
  else if (isCommand && event.key === ".") problems.fixNearest();
  else if (event.shiftKey && event.altKey && event.code === "KeyF") noticing(format)();
  else if (event.key === "Escape" && !stopButton.disabled) stopButton.click();
  else return;
  event.preventDefault();
};
noticing(openAddress)();
