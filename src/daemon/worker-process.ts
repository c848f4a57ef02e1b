import type { ChildProcess } from "node:child_process";
import type { Socket } from "node:net";
import { Facts } from "../freshness/facts";
import type {
  Environment,
  WorkerMessage,
  WorkerReply,
  WorkerRequest,
  WorkerSpec,
} from "../protocol";
import { encode, readMessages } from "../wire";
import { log } from "./log";
import { spawnWorker } from "./spawn-worker";

const KEPT_OUTPUT = 8000;

/** How a worker ended without answering. */
export interface Death {
  /** An exit code, a signal, or why it could not start. */
  died: string;
  output: string;
  neverRan: boolean;
}

export type WorkerEvent = Exclude<WorkerMessage, { reply: unknown } | { event: "setup" }>;

export class WorkerProcess {
  /** Resident bytes, as of the last reply. */
  memory = 0;
  isAlive = true;
  readonly exited: Promise<void>;

  readonly #child: ChildProcess;
  readonly #link: Socket | undefined;
  readonly #setupFiles = new Facts();
  #setupChanged = false;
  #output = "";
  #settle?: (outcome: WorkerReply | Death) => void;

  constructor(
    private readonly spec: WorkerSpec,
    caller: { node: string; env: Environment },
    onEvent: (event: WorkerEvent) => void,
  ) {
    this.#child = spawnWorker(spec, caller.node, caller.env);
    log(`Started ${spec.tool} worker ${this.pid} in ${spec.cwd}`);

    this.#child.stderr?.on("data", (chunk: Buffer) => {
      this.#output = (this.#output + chunk.toString()).slice(-KEPT_OUTPUT);
    });
    this.#link = this.#child.stdio?.[3] as Socket | undefined;
    if (this.#link) {
      this.#link.on("error", () => this.#child.kill("SIGKILL"));
      readMessages(this.#link, {
        onMessage: (message) => this.#receive(message as WorkerMessage, onEvent),
        onMalformed: () => this.#child.kill("SIGKILL"),
      });
    }
    this.exited = new Promise((resolve) => {
      const end = (died: string): void => {
        this.isAlive = false;
        this.#settle?.({ died, output: this.#output, neverRan: this.#child.pid === undefined });
        resolve();
      };
      this.#child.on("error", (error) => end(error.message));
      this.#child.on("exit", (code, signal) => {
        this.isAlive = false;
        const died = signal ?? `exit code ${code}`;
        log(`Worker ${this.pid} ended with ${died}`);
        // Its last words are still in the pipes, which a child of its own may hold open for ever.
        const timer = setTimeout(end, 200, died);
        this.#child.on("close", () => (clearTimeout(timer), end(died)));
      });
    });
  }

  get pid(): number {
    return this.#child.pid ?? 0;
  }

  call(request: WorkerRequest): Promise<WorkerReply | Death> {
    this.#output = "";
    this.#link?.write(encode({ ...request, env: { ...request.env, PWD: this.spec.cwd } }));
    return new Promise((resolve) => (this.#settle = resolve));
  }

  /** Works even when the worker is hung or dead. */
  hasSetupChanged(): boolean {
    return (this.#setupChanged ||= this.#setupFiles.refresh().length > 0);
  }

  /** A call in hand settles with `outcome`. */
  kill(outcome: WorkerReply = { stale: true }): void {
    this.isAlive = false;
    this.#settle?.(outcome);
    this.#child.kill("SIGKILL");
  }

  #receive(message: WorkerMessage, onEvent: (event: WorkerEvent) => void): void {
    if ("reply" in message) {
      this.memory = message.memory;
      this.#settle?.(message.reply);
    } else if (message.event === "setup") {
      this.#setupFiles.add(message.fact);
    } else if (this.isAlive) {
      onEvent(message);
    }
  }
}
