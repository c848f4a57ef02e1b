// A process of a tool's own command: its language server, or a run to the end.
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { text as readText } from "node:stream/consumers";
import { stripVTControlCharacters } from "node:util";
import { Failure, cancelled, headline } from "../failure";
import { NODE_FLAGS, programPath } from "../programs";
import type { Node } from "../project/node";
import { toolEnvironment } from "../project/tool-environment";
import type { Environment } from "../protocol/public";
import type { EditorSpec } from "../protocol/worker";
import type { Caller } from "../scheduler/job";
import { chooseNode } from "../scheduler/nodes";
import { ProcessGroups } from "../scheduler/process-groups";
import { timeoutOf, timerDelay } from "../scheduler/settings";
import { EXIT_REFUSED } from "./exit-codes";

const KEPT_OUTPUT = 8000;

export class ToolProcess {
  readonly child: ChildProcessWithoutNullStreams;
  /** Gives the exit code, or the signal. */
  readonly exited: Promise<number | string>;
  isAlive = true;
  readonly #groups: ProcessGroups;
  #stderr = "";

  constructor(
    readonly spec: EditorSpec,
    node: Node,
    env: Environment,
    args: string[],
  ) {
    const launcher = [...node.flags, ...NODE_FLAGS, programPath("launcher"), JSON.stringify(spec)];
    this.child = spawn(node.path, [...launcher, ...args], {
      cwd: spec.cwd,
      env: toolEnvironment(spec, { ...env, ...node.env }),
      detached: true,
    });
    this.#groups = new ProcessGroups(this.child.pid);
    // Its exit tells more than a broken pipe does.
    this.child.stdin.on("error", () => {});
    this.child.stderr.setEncoding("utf8").on("data", (chunk: string) => {
      this.#stderr = (this.#stderr + chunk).slice(-KEPT_OUTPUT);
    });
    // What it has started may hold its pipes open.
    this.child.on("exit", () => this.kill());
    this.exited = new Promise((resolve) => {
      this.child.on("error", ({ message }) => (this.kill(), resolve(message)));
      this.child.on("close", (code, signal) => resolve(signal ?? code ?? 0));
    });
  }

  get stderr(): string {
    return stripVTControlCharacters(this.#stderr).trim();
  }

  /** A plugin's `exit` handlers get their turn, as the process is only asked to end at first. */
  kill(timeToFinish = 0): void {
    this.isAlive = false;
    this.child.stdin.end();
    void this.#groups.end(timeToFinish);
  }

  explainDeath(how: number | string): Failure {
    const { stderr, spec } = this;
    if (how === EXIT_REFUSED) return new Failure("untrusted", stderr.split("\n").at(-1) ?? "");
    const ending = typeof how === "number" ? `exit code ${how}` : how;
    const message = `${spec.title} ended with ${ending} before it answered.`;
    return new Failure("tool", message, stderr || undefined);
  }

  /** Waits for work of this process, and ends it if the caller goes or the time is up. */
  async within<T>({ env, signal, unbounded }: Caller, work: Promise<T>): Promise<T> {
    let interrupt!: (failure: Failure) => void;
    const interrupted = new Promise<never>((_, reject) => {
      interrupt = (failure) => (reject(failure), this.kill());
    });
    const onAbort = (): void => interrupt(cancelled());
    const message = `${this.spec.title} gave no answer in ${timeoutOf(env) / 1000} s (KEG_TIMEOUT).`;
    const limit = timerDelay(unbounded ? Infinity : timeoutOf(env));
    const timer = setTimeout(() => interrupt(new Failure("tool", message)), limit);
    if (signal.aborted) onAbort();
    signal.addEventListener("abort", onAbort);
    try {
      return await Promise.race([interrupted, work]);
    } finally {
      clearTimeout(timer);
      signal.removeEventListener("abort", onAbort);
    }
  }
}

export interface CommandResult {
  code: number;
  stdout: string;
  stderr: string;
}

/** Runs the tool's own command, for what its language server cannot tell. It must write no file. */
export async function runCommand(
  caller: Caller,
  spec: EditorSpec,
  args: string[],
  input = "",
): Promise<CommandResult> {
  const node = await chooseNode({ node: caller.node, env: caller.env, spec });
  const run = new ToolProcess(spec, node, { ...caller.env, NO_COLOR: "1" }, args);
  run.child.stdin.end(input);
  const [stdout, code] = await run.within(
    caller,
    Promise.all([readText(run.child.stdout), run.exited]),
  );
  if (typeof code === "string" || code === EXIT_REFUSED) throw run.explainDeath(code);
  return { code, stdout, stderr: run.stderr };
}

/** Makes a failure of what a tool has printed, without the frames that it draws around that. */
export function failureOf(
  kind: "tool" | "syntax",
  { title }: Pick<EditorSpec, "title">,
  output: string,
): Failure {
  const detail = stripVTControlCharacters(output).trim();
  const plain = detail.replace(/^.*━.*$|^\s*[x×!⚠] /gm, "");
  return new Failure(kind, `${title}: ${headline(plain)}`, detail);
}
