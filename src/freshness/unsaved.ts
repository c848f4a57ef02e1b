// Shows the text of a request to all code that reads its file during the lint, as if it were saved.
// A file that was never saved appears too, with any directories that it lacks.
import type { Dirent, Stats } from "node:fs";
import { dirname } from "node:path";
import { digest } from "../digest";
import { type FsCall, type FsName, asRead, substitute } from "../hooks/file-system";
import { realPath, statOf, upwards } from "../project/directories";
import type { FileText } from "../protocol/worker";
import { ABSENT, type Input, namesIn, toListing, toPresence } from "./inputs";
import { seesUnsavedText } from "./readers";

let source: FileText | undefined;

export function unsavedFile(): string | undefined {
  return source?.file;
}

/** Gives the paths whose inputs may look different from now on. */
export function setUnsaved(next: FileText | undefined): string[] {
  const files = new Set([source?.file ?? [], next?.file ?? []].flat());
  source = next;
  return [...files].flatMap((file) => [file, ...upwards(dirname(file))]);
}

/** The name in `directory` that leads to the unsaved file, as a listing has it. */
function nameOnTheWay(directory: string): string | undefined {
  if (!source?.file.startsWith(`${directory}/`)) return undefined;
  return /^[^/]*\/?/.exec(source.file.slice(directory.length + 1))?.[0];
}

/** The value that an input has for those who see the unsaved text. */
export function valueSeen({ kind, path, value }: Input): string {
  if (!source) return value;
  const name = nameOnTheWay(path);
  const isFile = path === source.file;
  if (kind === "content" && isFile) return digest(source.text);
  if (kind === "presence" && value === ABSENT && (isFile || name)) {
    return toPresence(!isFile, realPath(path));
  }
  if (kind !== "listing" || !name) return value;
  const names = namesIn(value);
  // A link to a directory is listed without a slash.
  return toListing(names.includes(name.replace("/", "")) ? names : [...names, name]);
}

function kindOf(isFile: boolean): Partial<Stats> {
  return { isFile: () => isFile, isDirectory: () => !isFile, isSymbolicLink: () => false };
}

/** `fake` answers for the file and the directories above it, as far as they are absent. */
function whereAbsent(
  name: FsName,
  fake: (source: FileText, path: string, call: FsCall) => unknown,
): void {
  substitute(name, (call, { proceed, reply }) => {
    const [unsaved, { path }] = [source, call];
    const isOnTheWay = unsaved && path && (path === unsaved.file || nameOnTheWay(path));
    return isOnTheWay && seesUnsavedText() && !statOf(path)
      ? reply(() => fake(unsaved, path, call))
      : proceed();
  });
}

export function showUnsavedText(): void {
  substitute("readFile", (call, { proceed, reply }) => {
    const text = call.path === source?.file && seesUnsavedText() ? source?.text : undefined;
    return text === undefined ? proceed() : reply(() => asRead(text, call));
  });
  whereAbsent("exists", () => true);
  whereAbsent("access", () => undefined);
  whereAbsent("realpath", (_source, path) => realPath(path));
  whereAbsent("readdir", () => []);
  for (const name of ["stat", "lstat"] as const) {
    whereAbsent(name, ({ file, text }, path) => {
      const like = Object.create(statOf("/") ?? null) as Stats;
      return Object.assign(like, kindOf(path === file), { size: text.length });
    });
  }
  substitute("readdir", ({ path = "", args: [, options] }, { proceed }) => {
    const name = seesUnsavedText() ? nameOnTheWay(path)?.replace("/", "") : undefined;
    const child = `${path}/${name}`;
    if (!name || statOf(child)) return proceed();
    const hasTypes = (options as { withFileTypes?: boolean } | undefined)?.withFileTypes;
    const entry = hasTypes ? { name, parentPath: path, ...kindOf(child === source?.file) } : name;
    return proceed((entries) => [...(entries as (string | Dirent)[]), entry]);
  });
}
