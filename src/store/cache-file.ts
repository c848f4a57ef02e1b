// The answers of one tool in one directory, and their file. That is only ever replaced whole, so
// of two writers one may lose answers, but neither can spoil any. Hooks must be bypassed.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { digest } from "../digest";
import { closures } from "../freshness/closures";
import { ABSENT, isInstalled } from "../freshness/inputs";
import { exists, statOf } from "../project/directories";
import { type InputSet, portions } from "./input-set";
import { MAX_AGE, headerFor } from "./directory";
import { type Answer, deserialize, serialize } from "./cache-format";

const MAX_BYTES = 64 * 1024 * 1024;
/** Earlier answers serve a branch that is switched back to, but not at the price of a slow load. */
const MAX_BYTES_WITH_EARLIER = 8 * 1024 * 1024;

/** How many answers a key keeps in all, and how many of them for one text. */
export type Room = { total: number; perHash: number };

function isSame(a: Answer, b: Answer): boolean {
  return (
    a.hash === b.hash &&
    a.inputSet.id === b.inputSet.id &&
    a.variant === b.variant &&
    a.types?.signature === b.types?.signature
  );
}

function namesIn(directory: string): Set<string> {
  try {
    return new Set(fs.readdirSync(directory));
  } catch {
    return new Set();
  }
}

/** An answer is dropped with its file, or with any file of the project that it depends on. */
function goneFileTest(): (answer: Answer) => boolean {
  // One listing is cheaper than a look at each of its files.
  const listings = new Map<string, Set<string>>();
  function isThere(file: string): boolean {
    const end = file.lastIndexOf("/") + 1;
    const directory = file.slice(0, end);
    const names = listings.get(directory) ?? namesIn(directory);
    listings.set(directory, names);
    return names.has(file.slice(end)) || exists(file);
  }
  const isGone = (input: InputSet["inputs"][number]): boolean =>
    input.kind === "content" &&
    input.value !== ABSENT &&
    !isInstalled(input.path) &&
    !isThere(input.path);
  const hasGoneInput = closures<InputSet, boolean>(
    ({ parts }) => parts,
    (sets, reached) => reached.includes(true) || sets.some(({ inputs }) => inputs.some(isGone)),
  );
  return ({ file, inputSet }) => hasGoneInput(inputSet) || (file !== undefined && !isThere(file));
}

export class CacheFile {
  readonly #path: string;
  /** Each list has the latest answer first. */
  #byKey = new Map<string, Answer[]>();
  #unsaved: [Answer, Room][] = [];
  /** The inode, size and time of the file when it was last read or written here. */
  #stamp = "";

  constructor(
    readonly directory: string,
    private readonly name: string,
    private readonly project: string,
  ) {
    this.#path = join(directory, Buffer.from(digest(name), "base64").toString("hex"));
  }

  get isSaved(): boolean {
    return this.#unsaved.length === 0;
  }

  at(key: string): Answer[] {
    return this.#byKey.get(key) ?? [];
  }

  add(answer: Answer, room: Room): void {
    this.#unsaved.push([answer, room]);
    this.#place(answer, room);
  }

  /** Takes in what another worker has written, or that the file has been removed. */
  refresh(): void {
    const stamp = this.#stampOf(this.#path);
    if (stamp === this.#stamp) return;
    this.#stamp = stamp;
    this.#byKey = new Map();
    for (const answer of this.#read())
      this.#byKey.set(answer.key, [...this.at(answer.key), answer]);
    for (const addition of this.#unsaved) this.#place(...addition);
  }

  /** Gives false if the disk would not take it. */
  save(): boolean {
    this.refresh();
    this.#unsaved = [];
    try {
      this.#replaceFile(this.#serializeWithinLimit());
      return true;
    } catch {
      return false;
    }
  }

  #replaceFile(lines: string[]): void {
    const temporary = `${this.#path}.${randomUUID()}.tmp`;
    try {
      const descriptor = fs.openSync(temporary, "wx", 0o600);
      try {
        fs.writeFileSync(descriptor, headerFor(this.project));
        for (const some of portions(lines)) fs.writeFileSync(descriptor, `${some.join("\n")}\n`);
      } finally {
        fs.closeSync(descriptor);
      }
      this.#stamp = this.#stampOf(temporary);
      if (statOf(this.#path)?.isDirectory()) fs.rmSync(this.#path, { recursive: true });
      fs.renameSync(temporary, this.#path);
    } finally {
      // This cannot wait: the worker may be ended next, and on a full disk the file takes the last
      // room.
      fs.rmSync(temporary, { force: true });
    }
  }

  #place(answer: Answer, room: Room): void {
    const others = this.at(answer.key).filter((each) => !isSame(each, answer));
    const surplus = others
      .filter(({ hash, variant }) => hash === answer.hash && variant === answer.variant)
      .slice(room.perHash - 1);
    const kept = [answer, ...others.filter((each) => !surplus.includes(each))];
    this.#byKey.set(answer.key, kept.slice(0, room.total));
  }

  #stampOf(path: string): string {
    const stats = statOf(path);
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : "";
  }

  #read(): Answer[] {
    const stats = statOf(this.#path);
    if (!stats?.isFile() || stats.uid !== process.getuid?.() || stats.size > 3 * MAX_BYTES)
      return [];
    try {
      const text = fs.readFileSync(this.#path, "utf8");
      return deserialize(this.name, text.split("\n").slice(1, -1));
    } catch {
      return [];
    }
  }

  #serializeWithinLimit(): string[] {
    const keep = (isKept: (answer: Answer, rank: number) => boolean): string[] => {
      for (const [key, answers] of this.#byKey) {
        if (!answers.every(isKept)) this.#byKey.set(key, answers.filter(isKept));
      }
      return serialize(this.name, [...this.#byKey.values()].flat());
    };
    const now = Date.now();
    const isAboutGoneFile = goneFileTest();
    const keepsEarlier = (statOf(this.#path)?.size ?? 0) <= MAX_BYTES_WITH_EARLIER;
    let lines = keep(
      (answer, rank) =>
        (rank === 0 || keepsEarlier) && answer.time > now - MAX_AGE && !isAboutGoneFile(answer),
    );
    while (lines.reduce((sum, line) => sum + line.length, 0) > MAX_BYTES) {
      const all = [...this.#byKey.values()].flat().sort((a, b) => b.time - a.time);
      const newer = new Set(all.slice(0, all.length / 2));
      lines = keep((answer) => newer.has(answer));
    }
    return lines;
  }
}
