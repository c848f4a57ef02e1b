// Makes a file that was never saved appear on disk, for the length of its lint, to the calls
// by which TypeScript and import resolvers look for it.
import type { Dirent, Stats } from "node:fs";
import { type FsCall, type FsName, asRead, substitute } from "../../hooks/file-system";
import { statOf } from "../../project/directories";
import type { Source } from "../../protocol";

let phantom: Source | undefined;

export function setPhantom(source: Source | undefined): void {
  phantom = source;
}

function kindOf(isFile: boolean): Pick<Stats, "isFile" | "isDirectory" | "isSymbolicLink"> {
  return { isFile: () => isFile, isDirectory: () => !isFile, isSymbolicLink: () => false };
}

/** `fake` answers for the phantom, and for those directories above it that are absent too. */
function whereAbsent(name: FsName, fake: (source: Source, call: FsCall) => unknown): void {
  substitute(name, (call, { proceed, reply }) => {
    const source = phantom;
    const isFaked = source && `${source.file}/`.startsWith(`${call.path}/`);
    return isFaked && !statOf(call.path ?? "") ? reply(() => fake(source, call)) : proceed();
  });
}

export function allowPhantoms(): void {
  whereAbsent("exists", () => true);
  whereAbsent("readFile", ({ text }, call) => asRead(text, call));
  whereAbsent("stat", ({ file, text }, { path }) => {
    const like = Object.create(statOf("/") ?? null) as Stats;
    return Object.assign(like, kindOf(path === file), { size: text.length });
  });
  whereAbsent("readdir", () => []);
  substitute("readdir", ({ path, args: [, options] }, { proceed }) => {
    if (!path || !phantom?.file.startsWith(`${path}/`)) return proceed();
    const [name = ""] = phantom.file.slice(path.length + 1).split("/");
    const child = `${path}/${name}`;
    if (statOf(child)) return proceed();
    const hasTypes = (options as { withFileTypes?: boolean } | undefined)?.withFileTypes;
    const entry = hasTypes ? { name, ...kindOf(child === phantom.file) } : name;
    return proceed((entries) => [...(entries as (string | Dirent)[]), entry]);
  });
}
