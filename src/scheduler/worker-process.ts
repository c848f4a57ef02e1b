import type { ChildProcess } from "node:child_process";
import type { Socket } from "node:net";
import { toErrorBody } from "../failure";
import { type Input, holds } from "../freshness/inputs";
import { log } from "../log";
import { pathsOf } from "../project/command-paths";
import type { Usage } from "../protocol/private";
import type {
  Impurity,
  PauseRequest,
  WorkerMessage,
  WorkerReply,
  WorkerRequest,
  WorkerSpec,
} from "../protocol/worker";
import { checkLeftovers } from "../recovery/leftovers";
import { encode, readMessages } from "../wire";
import { type Job, isPreliminary } from "./job";
import { ProcessGroups } from "./process-groups";
import { spawnWorker } from "./spawn-worker";

const KEPT_OUTPUT = 8000;

/** How a worker ended without answering. */
export interface Death {
  /** An exit code, a signal, or why it could not start. */
  died: string;
  output: string;
  neverRan: boolean;
}

export type Outcome =
  | WorkerReply
  | Death
  /** Another worker has taken this one's place, and is to get the job. */
  | { replaced: true };

export type WorkerEvent = Exclude<
  WorkerMessage,
  { reply: unknown } | { event: "setup" | "impurity" }
>;

export class WorkerProcess {
  usage: Usage = { memory: 0, processorTime: 0, inputs: 0, checkTime: 0 };
  /** This counts its calls, other than the preliminary ones. */
  calls = 0;
  /** These parts of its setup may keep state, or read what keg cannot track. */
  readonly impurities: Impurity[] = [];
  isAlive = true;
  /** It failed to load and answers no more. It lives on to tell when its setup is mended. */
  isRetired = false;
  /** Its slowest answer took this many milliseconds, without the loading. */
  slowest?: number;
  /** Settles when all that it has started is gone too. */
  readonly exited: Promise<void>;

  readonly #child: ChildProcess;
  readonly #groups: ProcessGroups;
  readonly #link: Socket | undefined;
  readonly #setupFiles: Input[] = [];
  #setupChanged = false;
  #output = "";
  #settle?: (outcome: Outcome) => void;

  constructor(
    readonly spec: WorkerSpec,
    { node, caller }: Job,
    private readonly onEvent: (event: WorkerEvent, worker: WorkerProcess) => void,
  ) {
    this.#child = spawnWorker(spec, node, caller.env);
    log(`Started ${spec.tool} worker ${this.pid} in ${spec.cwd}`);
    this.#groups = new ProcessGroups(this.#child.pid);
    const detached = this.#child.stdio?.[4] as Socket | undefined;
    if (detached) {
      detached.on("error", () => {});
      readMessages(detached, { onMessage: (id) => this.#groups.add(Number(id)) });
    }

    this.#child.stderr?.on("data", (chunk: Buffer) => {
      this.#output = (this.#output + chunk.toString()).slice(-KEPT_OUTPUT);
    });
    this.#link = this.#child.stdio?.[3] as Socket | undefined;
    if (this.#link) {
      this.#link.on("error", () => this.#end());
      readMessages(this.#link, {
        onMessage: (message) => this.#receive(message as WorkerMessage),
        onMalformed: () => this.isAlive && this.#child.kill("SIGKILL"),
      });
    }
    this.exited = new Promise((resolve) => {
      const end = (died: string): void => {
        this.isAlive = false;
        this.#settle?.({ died, output: this.#output, neverRan: this.#child.pid === undefined });
        resolve(this.#groups.end());
      };
      this.#child.on("error", (error) => end(error.message));
      this.#child.on("exit", (code, signal) => {
        const died = signal ?? `exit code ${code}`;
        // keg has ended it, and the signal is only its way to hurry one that is still busy.
        const isRoutine = !this.isAlive;
        log(`Worker ${this.pid} ended${isRoutine ? "" : ` with ${died}`}`);
        this.isAlive = false;
        // Its last output is still in the pipes, which a child of its own may hold open for ever.
        const timer = setTimeout(end, 200, died);
        this.#child.on("close", () => (clearTimeout(timer), end(died)));
      });
    });
  }

  get pid(): number {
    return this.#child.pid ?? 0;
  }

  /** Such a setup is never preloaded, since that would run its commands early and unasked. */
  get hasUntrackedInput(): boolean {
    return this.impurities.some(({ kind }) => kind !== "undeclared");
  }

  get isWarm(): boolean {
    return this.isAlive && this.slowest !== undefined;
  }

  call(request: WorkerRequest): Promise<Outcome> {
    // Every request passes here, so no tool can get a half-written file.
    const refusal = checkLeftovers(request.env, () => pathsOf(request.args, this.spec.cwd), log);
    if (refusal) return Promise.resolve({ error: toErrorBody(refusal), retire: false });
    this.#output = "";
    if (!isPreliminary(request.call)) this.calls++;
    this.#link?.write(encode({ ...request, env: { ...request.env, PWD: this.spec.cwd } }));
    return new Promise((resolve) => (this.#settle = resolve));
  }

  pause(): void {
    this.#link?.write(encode({ pause: true } satisfies PauseRequest));
  }

  /** Works even when the worker is hung or dead. */
  hasSetupChanged(): boolean {
    return (this.#setupChanged ||= !this.#setupFiles.every(holds));
  }

  /** A call in progress settles with `outcome` at once. The process gets time to finish. */
  kill(outcome: Outcome = { stale: true }, timeToFinish?: number): void {
    this.isAlive = false;
    this.#settle?.(outcome);
    this.#end(timeToFinish);
  }

  #end(timeToFinish?: number): void {
    this.#link?.end();
    void this.#groups.end(timeToFinish);
  }

  #receive(message: WorkerMessage): void {
    if ("reply" in message) {
      this.usage = message.usage;
      this.#settle?.(message.reply);
    } else if (message.event === "setup") {
      this.#setupFiles.push(message.input);
    } else if (message.event === "impurity") {
      this.impurities.push(message.impurity);
    } else if (this.isAlive) {
      if (message.event === "reloaded") {
        [this.#setupFiles.length, this.impurities.length, this.#setupChanged] = [0, 0, false];
      }
      this.onEvent(message, this);
    }
  }
}
