// Makes a file that was never saved appear on disk, for the length of its lint, to the calls
// by which TypeScript and import resolvers look for it.
import fs, { type Dirent, type Stats } from "node:fs";
import { resolve } from "node:path";
import { statOf } from "../../freshness/facts";
import type { Source } from "../../protocol";

type Sync = (path: unknown, options?: { withFileTypes?: boolean }) => unknown;

let phantom: Source | undefined;

export function setPhantom(source: Source | undefined): void {
  phantom = source;
}

function kindOf(isFile: boolean): Pick<Stats, "isFile" | "isDirectory" | "isSymbolicLink"> {
  return { isFile: () => isFile, isDirectory: () => !isFile, isSymbolicLink: () => false };
}

/** `fake` answers for the phantom and the directories above it; `real` gives what is there. */
function override(
  name: "existsSync" | "readFileSync" | "readdirSync" | "statSync",
  fake: (
    path: string,
    source: Source,
    real: () => unknown,
    options: Parameters<Sync>[1],
  ) => unknown,
): void {
  const original = fs[name] as Sync;
  Reflect.set(fs, name, ((target, options) => {
    if (!phantom || typeof target !== "string") return original(target, options);
    const path = resolve(target);
    if (!`${phantom.file}/`.startsWith(`${path}/`)) return original(target, options);
    const real = (): unknown => {
      try {
        return original(target, options);
      } catch {
        return undefined;
      }
    };
    return fake(path, phantom, real, options);
  }) satisfies Sync);
}

export function allowPhantoms(): void {
  override("existsSync", (_path, _source, real) => real() || true);
  override("readFileSync", (_path, { text }, real, encoding) => {
    return real() ?? (encoding ? text : Buffer.from(text));
  });
  override("statSync", (path, { file, text }, real) => {
    const like = Object.create(statOf("/") ?? null) as Stats;
    return real() ?? Object.assign(like, kindOf(path === file), { size: text.length });
  });
  override("readdirSync", (path, { file }, real, options) => {
    const entries = (real() ?? []) as (string | Dirent)[];
    const [name = ""] = file.slice(path.length + 1).split("/");
    const child = `${path}/${name}`;
    if (statOf(child)) return entries;
    return [...entries, options?.withFileTypes ? { name, ...kindOf(child === file) } : name];
  });
}
