// What was true of a path when something depended on it, and whether it still is.
import { createHash } from "node:crypto";
import fs, { type Stats } from "node:fs";

// Taken before the recorder wraps them, so that checking a fact does not record one.
const { readFileSync, readdirSync, readlinkSync, statSync } = fs;
const realpathSync = fs.realpathSync.native;

/** The coarsest timestamps in use (FAT's) tick every two seconds. */
const CLOCK_TICK = 2000;

export type FactKind =
  /** Whether it is a file, a directory or absent, and where its links lead. */
  | "presence"
  | "content"
  | "listing"
  /** The package.json of an installed package, standing for all of its files. */
  | "package"
  /** Which packages a node_modules directory has, and where their links lead. */
  | "packages";

export interface Fact {
  kind: FactKind;
  path: string;
  value: string;
  /** Inode, size and times. While they hold, so does the value; absent where that is unsure. */
  stamp?: [number, number, number, number];
}

export const ABSENT = "absent";

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function digest(content: string | Buffer): string {
  return createHash("sha1").update(content).digest("base64");
}

const readers: Record<FactKind, (path: string, stats: Stats) => string> = {
  presence: (path, stats) => `${stats.isDirectory() ? "directory" : "file"} ${realpathSync(path)}`,
  // Reading a pipe or a device would take its data from the real reader.
  content: (path, stats) => (stats.isFile() ? digest(readFileSync(path)) : "not a file"),
  listing: (path) => readdirSync(path).sort().join("/"),
  package: (path, stats) => `${stats.ino} ${stats.mtimeMs} ${readers.content(path, stats)}`,
  packages: (path) =>
    readdirSync(path, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith("."))
      .map((entry) => {
        const link = entry.isSymbolicLink() ? readlinkSync(`${path}/${entry.name}`) : "";
        return `${entry.name}\0${link}`;
      })
      .sort()
      .join("\0"),
};

export function observe(kind: FactKind, path: string, stats = statOf(path)): Fact {
  if (!stats) return { kind, path, value: ABSENT };
  // A second edit within the same tick would leave the stamp as it is.
  const settled = Date.now() - Math.max(stats.mtimeMs, stats.ctimeMs) > CLOCK_TICK;
  const { ino, size, mtimeMs, ctimeMs } = stats;
  try {
    const value = readers[kind](path, stats);
    return { kind, path, value, stamp: settled ? [ino, size, mtimeMs, ctimeMs] : undefined };
  } catch {
    return { kind, path, value: "unreadable" };
  }
}

function isUntouched({ stamp, value }: Fact, stats: Stats | undefined): boolean {
  if (!stats) return value === ABSENT;
  return (
    stamp !== undefined &&
    stamp[3] === stats.ctimeMs &&
    stamp[2] === stats.mtimeMs &&
    stamp[1] === stats.size &&
    stamp[0] === stats.ino
  );
}

export interface Change {
  before: Fact;
  after: Fact;
}

export class Facts {
  readonly #byPath = new Map<string, Fact[]>();

  has(kind: FactKind, path: string): boolean {
    return this.#byPath.get(path)?.some((fact) => fact.kind === kind) ?? false;
  }

  mentions(path: string): boolean {
    return this.#byPath.has(path);
  }

  /** The first observation stands: it is the one that may have been cached. */
  add(fact: Fact): void {
    if (this.has(fact.kind, fact.path)) return;
    this.#byPath.set(fact.path, [...(this.#byPath.get(fact.path) ?? []), fact]);
  }

  /** Brings every fact up to date, and gives those that had changed. */
  refresh(): Change[] {
    const changes: Change[] = [];
    for (const [path, facts] of this.#byPath) {
      const stats = statOf(path);
      for (let index = 0; index < facts.length; index++) {
        const before = facts[index];
        if (!before || isUntouched(before, stats)) continue;
        const after = observe(before.kind, path, stats);
        facts[index] = after;
        if (after.value !== before.value) changes.push({ before, after });
      }
    }
    return changes;
  }
}
