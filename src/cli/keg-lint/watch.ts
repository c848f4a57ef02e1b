// `keg-lint --watch` runs the same command again after each change.
import { relative, resolve } from "node:path";
import { follow } from "../../client/follow";
import { digest } from "../../digest";
import { Failure, toErrorBody } from "../../failure";
import { EXIT } from "../../io";
import { pathsIn } from "../../project/command-paths";
import { statOf } from "../../project/directories";
import type { RunResult } from "../../protocol/private";
import { valuesOf } from "../../text/arguments";
import { commit } from "../../write/commit";
import { type Write, holds } from "../../write/safe-write";
import { runWarm } from "../stand-in";
import type { Linter } from "./tool";

type Output = RunResult["output"];

const OUTPUT_FLAGS = ["-o", "--output-file", "--cache-location", "--cache-file"];
const CLEAR_SCREEN = "\x1b[H\x1b[2J\x1b[3J";
/** Rules that undo or outgrow each other's fixes would have a file rewritten for ever. */
const MAX_REWRITES = 3;

function isOnDisk({ path, text }: Write): boolean {
  return statOf(path)?.isFile() === true && holds(path, Buffer.from(text));
}

function note(message: string): Output[number] {
  return { stream: "stderr", text: `keg-lint: ${message}\n` };
}

/** Each write is a change that leads to another pass, so this limits how often that repeats. */
class Writer {
  #written = new Map<string, { hash: string; times: number }>();

  constructor(private readonly unwatched: string[]) {}

  /** Says what was not written. */
  async write(writes: Write[]): Promise<string[]> {
    const before = this.#written;
    const [due, refusals]: [Write[], string[]] = [[], []];
    this.#written = new Map();
    for (const write of writes.filter((each) => !isOnDisk(each))) {
      const { path, expectedHash, text } = write;
      const last = this.unwatched.includes(path) ? undefined : before.get(path);
      const times = last && last.hash === expectedHash ? last.times : 0;
      if (last && times >= MAX_REWRITES) {
        this.#written.set(path, last);
        refusals.push(`${relative(".", path)} was not written: its fixes never come to an end.`);
      } else {
        this.#written.set(path, { hash: digest(text), times: times + 1 });
        due.push(write);
      }
    }
    return [...refusals, ...(await commit(due))];
  }
}

/** Only a signal ends it. `findLinter` is asked each time, since an install may be replaced. */
export async function watch(args: string[], findLinter: () => Promise<Linter>): Promise<number> {
  const except = OUTPUT_FLAGS.flatMap((flag) => valuesOf(args, flag))
    .map((path) => resolve(path))
    // A cache may be told to lie in a directory of sources.
    .filter((path) => !statOf(path)?.isDirectory());
  const writer = new Writer(except);
  let shown: string | undefined;

  function show(output: Output, code: number): void {
    const all = [...output, note(`Exit code ${code}. Watching for changes; CTRL-C ends that.`)];
    if (JSON.stringify(all) === shown) return;
    shown = JSON.stringify(all);
    if (process.stdout.isTTY) process.stdout.write(CLEAR_SCREEN);
    for (const { stream, text } of all) process[stream].write(text);
  }

  async function pass(): Promise<string[] | undefined> {
    const { program, install } = await findLinter();
    if (!install) throw new Failure("request", `No ESLint found from ${process.cwd()}`);
    const notices: string[] = [];
    const run = await runWarm({ program, install, args, watches: true }, (notice) =>
      notices.push(notice),
    );
    const failures = await writer.write(run.writes ?? []);
    const output = [...run.output, ...[...notices, ...failures].map(note)];
    show(output, failures.length > 0 ? EXIT.failure : run.code);
    return run.directories;
  }

  const paths = pathsIn(args, process.cwd()).filter((path) => !except.includes(path));
  await follow({ paths, except }, pass, (error) => {
    const { kind, message, detail } = toErrorBody(error);
    // The daemon was stopped, and the next one does the pass.
    if (kind === "cancelled") return;
    show([note(detail ? `${message}\n\n${detail}` : message)], EXIT.failure);
  });
  return EXIT.done;
}
