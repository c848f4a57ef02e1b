// What the recorders hand on, and to whom.
import { relative } from "node:path";
import { callingFiles } from "../../hooks/call-stack";
import type { WorkerNews } from "../../protocol/worker";
import { type Fact, type FactKind, type Question, isInstalled } from "../facts";
import { currentScope } from "../readers";

export interface Reading {
  /** Set where the reader gets what the disk has, even during the lint of an unsaved text. */
  isOfDisk?: boolean;
  /** Its name, where the stack does not tell. */
  reader?: string;
}

export interface Sink {
  /** Called with hooks bypassed. */
  depend(question: Question | Fact, reading?: Reading): void;
  tell(news: Extract<WorkerNews, { event: "env" | "doubt" }>): void;
  /** Whether an access is one that nothing will remember. */
  isPassing?(kind: FactKind, path: string): boolean;
}

export const LOADER = "Node's loader";

export function packageNameOf(file: string): string | undefined {
  return /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1];
}

/** A library is often the nearest caller, so a plugin further out comes first. */
export function nameOfReader(path: string): string {
  // These are thousands, and a stack trace for each would slow the start.
  if (isInstalled(path) && !currentScope().isLinting) return LOADER;
  const files = callingFiles();
  if (files[0]?.startsWith("node:internal/modules/")) return LOADER;
  const names = files
    .filter((file) => file.startsWith("/"))
    .map((file) => packageNameOf(file) ?? relative(".", file));
  return (
    names.find((name) => /(eslint|prettier)-|-eslint/.test(name)) ?? names[0] ?? "unknown code"
  );
}
