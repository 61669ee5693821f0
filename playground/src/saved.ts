// The visitor's own programs, in the browser's local storage.
//
// Each has a key of its own, so that tabs never write over each other's. Version 1 is the JSON
// `{version: 1, code, strict, edited}`. Every later playground must read it.

import { fromFragment } from "./link";
import { isSameProgram, type Program } from "./protocol";

const VERSION = 1;
const PREFIX = "coho-playground-program-";
/** In the session's storage: the key of this tab's program. */
const CURRENT = "coho-playground-current";
/** Earlier playgrounds kept one program here, in the form of a link's fragment. */
const DRAFT = "coho-playground-draft";

export interface Saved extends Program {
  key: string;
  /** In milliseconds since 1970. */
  edited: number;
}

function read(key: string): Saved | undefined {
  try {
    const stored = JSON.parse(localStorage.getItem(key) ?? "") as Record<string, unknown>;
    const { version, code, strict, edited } = stored;
    if (version !== VERSION || typeof code !== "string") return undefined;
    return { key, code, strict: strict === true, edited: Number(edited) || 0 };
  } catch {
    return undefined;
  }
}

export function write({ key, code, strict, edited }: Saved): void {
  localStorage.setItem(key, JSON.stringify({ version: VERSION, code, strict, edited }));
}

export function remove({ key }: Saved): void {
  localStorage.removeItem(key);
}

/** The last edited first. There are none if the browser denies the page its storage. */
export function allSaved(): Saved[] {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return keys.flatMap((key) => read(key) ?? []).sort((a, b) => b.edited - a.edited);
  } catch {
    return [];
  }
}

/**
 * Saves `program` over `earlier`, unless another tab has changed that since. Otherwise it becomes
 * a new program, if there is none like it. A blank one is not kept.
 */
export function save(program: Program, earlier?: Saved): Saved | undefined {
  const own = earlier && isSameProgram(earlier, read(earlier.key)) ? earlier : undefined;
  if (program.code.trim() === "") {
    if (own) remove(own);
    return undefined;
  }
  const known = own ?? allSaved().find((other) => isSameProgram(program, other));
  const key = known?.key ?? PREFIX + crypto.getRandomValues(new Uint32Array(2)).join("-");
  const saved = { ...program, key, edited: Date.now() };
  write(saved);
  return saved;
}

/** A reload of this tab comes back to it. */
export function setCurrent({ key }: Saved): void {
  try {
    sessionStorage.setItem(CURRENT, key);
  } catch {
    // Then a reload opens the one that was edited last.
  }
}

/** This tab's program, or else the one that was edited last. */
export async function lastProgram(): Promise<Saved | undefined> {
  let draft: Saved | undefined;
  try {
    const fragment = localStorage.getItem(DRAFT);
    if (fragment) {
      draft = { ...(await fromFragment(fragment)), key: DRAFT, edited: 0 };
      draft = save(draft);
      localStorage.removeItem(DRAFT);
    }
    return draft ?? read(sessionStorage.getItem(CURRENT) ?? "") ?? allSaved()[0];
  } catch {
    // A draft that cannot be read or copied stays where it is.
    return draft ?? allSaved()[0];
  }
}
