// A hash of all that decides the types in one file of a program: the options, the whole text of
// each file that it imports however far, and the same for each file that reaches beyond itself.
import type TypeScript from "typescript";
import { digest } from "../../../digest";
import { closures } from "../../../freshness/closures";

type Resolved = Partial<
  Record<"resolvedModule" | "resolvedTypeReferenceDirective", { resolvedFileName?: string }>
>;
type ForEachResolved = (
  visit: (resolved: Resolved, name: string, mode: unknown, from: string) => void,
) => void;

/** With the internals that TypeScript 5.3 and later have. */
type Program = TypeScript.Program & {
  forEachResolvedModule: ForEachResolved;
  forEachResolvedTypeReferenceDirective: ForEachResolved;
  getFileIncludeReasons(): Map<string, { file?: string }[]>;
  getSourceFileByPath(path: string): File | undefined;
};

type File = TypeScript.SourceFile & {
  path: string;
  externalModuleIndicator?: unknown;
  commonJsModuleIndicator?: unknown;
  jsGlobalAugmentations?: unknown;
  moduleAugmentations?: unknown[];
  /** Set for a second copy of a package, for which the first stands. */
  redirectInfo?: { redirectTarget: File };
  symbol?: { globalExports?: unknown };
};

const textHashes = new WeakMap<File, string>();
const signers = new WeakMap<object, (file: File) => string>();

/** A script, `declare global`, `declare module` or `export as namespace`. */
function reachesBeyondItself(file: File): boolean {
  if (file.fileName.endsWith(".json")) return false;
  return (
    !(file.externalModuleIndicator ?? file.commonJsModuleIndicator) ||
    Boolean(
      file.moduleAugmentations?.length || file.jsGlobalAugmentations || file.symbol?.globalExports,
    )
  );
}

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

function signerOf(program: Program): (file: File) => string {
  // Some of the marks above are set as the files are bound.
  program.getTypeChecker();
  const targets = new Map<string, File[]>();
  for (const [path, reasons] of program.getFileIncludeReasons()) {
    const target = program.getSourceFileByPath(path);
    for (const { file } of reasons) if (file && target) append(targets, file, target);
  }
  // An import of JavaScript without types brings no file in, and yet differs from one that fails.
  const resolutions = new Map<string, string[]>();
  const note: Parameters<ForEachResolved>[0] = (resolved, name, _mode, from) => {
    const { resolvedFileName } =
      resolved.resolvedModule ?? resolved.resolvedTypeReferenceDirective ?? {};
    append(resolutions, from, `${name} ${resolvedFileName}`);
    // An import with an error, such as JSX without its option, is no reason to include a file.
    // Its types are used all the same if the file is there.
    const target = resolvedFileName && (program.getSourceFile(resolvedFileName) as File);
    if (target) append(targets, from, target.redirectInfo?.redirectTarget ?? target);
  };
  program.forEachResolvedModule(note);
  program.forEachResolvedTypeReferenceDirective(note);

  function describe(file: File): string {
    const hash = textHashes.get(file) ?? digest(file.text);
    textHashes.set(file, hash);
    const isExternal = program.isSourceFileFromExternalLibrary(file);
    const resolved = resolutions.get(file.path)?.sort();
    return JSON.stringify([file.fileName, hash, file.impliedNodeFormat, isExternal, resolved]);
  }
  const closureOf = closures<File, string>(
    (file) => targets.get(file.path) ?? [],
    (members, reached) => digest([...members.map(describe), ...reached].sort().join()),
  );
  const globals = (program.getSourceFiles() as File[]).filter(reachesBeyondItself).map(closureOf);
  const shared = digest(JSON.stringify([program.getCompilerOptions(), globals]));
  return (file) => digest(shared + closureOf(file));
}

/** Gives nothing for a TypeScript that does not tell how its files hang together. */
export function signatureOf(program: TypeScript.Program, path: string): string | undefined {
  const file = program.getSourceFile(path);
  try {
    const sign = signers.get(program) ?? signerOf(program as Program);
    signers.set(program, sign);
    return file && sign(file as File);
  } catch {
    return undefined;
  }
}
