// The form in which the recorders report reads, and the `Sink` that receives them.
import { relative } from "node:path";
import { callingFiles } from "../../hooks/call-stack";
import type { WorkerNews } from "../../protocol/worker";
import { type Input, type InputKind, type InputKey, isInstalled } from "../inputs";
import { packageOf } from "../packages";
import { currentScope } from "../readers";

export interface Reading {
  /** Set where the reader gets what the disk has, even during the lint of an unsaved text. */
  isOfDisk?: boolean;
  /** Its name, where the stack does not tell. */
  reader?: string;
  /** Set where the reader keeps what it got across a reload of the setup. */
  outlastsReload?: boolean;
}

export type RecorderNews =
  | Extract<WorkerNews, { event: "env" | "impurity" }>
  /** A file that has been, or may be, run as a module. `source` is what a compiler made of it. */
  | { event: "load"; file: string; source?: string }
  /** A change to the process that would outlast a reload. */
  | { event: "leftover"; name: string };

export interface Sink {
  /** This must be called with hooks bypassed. */
  depend(key: InputKey | Input, reading?: Reading): void;
  tell(news: RecorderNews): void;
  /** Whether the table of stateless packages has a module. Another thread says no. */
  isInTable(file: string): boolean;
  /** Whether the reader repeats this access for each request, so that it is no input of the worker. */
  isExempt?(kind: InputKind, path: string): boolean;
}

export function untrack(sink: Sink, name: string): void {
  sink.tell({ event: "impurity", impurity: { kind: "untracked", name } });
}

const LOADER = "Node's loader";
export const BY_LOADER: Reading = { isOfDisk: true, reader: LOADER, outlastsReload: true };

/** A library is often the nearest caller, so a plugin further out comes first. */
export function nameOfReader(path: string): string {
  // These are thousands, and a stack trace for each would slow the start.
  if (isInstalled(path) && !currentScope().isLinting) return LOADER;
  const files = callingFiles();
  if (files[0]?.startsWith("node:internal/modules/")) return LOADER;
  const names = files
    .filter((file) => file.startsWith("/"))
    .map((file) => packageOf(file)?.name ?? relative(".", file));
  return (
    names.find((name) => /(eslint|prettier)-|-eslint/.test(name)) ?? names[0] ?? "unknown code"
  );
}
