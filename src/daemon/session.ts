// A session reads the requests of one client's connection, and sends the replies.
import type { Socket } from "node:net";
import * as v from "valibot";
import { vimActions } from "../editor/vim/actions";
import { VimClient } from "../editor/vim/client";
import { coverage } from "../editor/vim/coverage";
import { toErrorBody } from "../failure";
import { log } from "../log";
import { isBuildRemoved } from "../programs";
import { realPath } from "../project/directories";
import type { Status } from "../protocol/private";
import { type Reply, type Request, type Results, requestSchema } from "../protocol/requests";
import { answer, contextOf } from "../requests/answer";
import { doctor } from "../requests/doctor";
import { watch } from "../requests/watch";
import type { Pool } from "../scheduler/pool";
import { settings, timerDelay } from "../scheduler/settings";
import type { Servers } from "../servers/servers";
import { TOOLS, TOOL_OPTIONS } from "../tools";
import { MAX_MESSAGE_BYTES, NOT_UTF8, encode, encodeWithSize, readMessages } from "../wire";

const FIRST_REPEAT = 1000;

export interface Daemon {
  pool: Pool;
  servers: Servers;
  status(): Status;
  stop(reason: string): void;
  stopAfterExitOf(pid: number): void;
  /** Keeps the daemon from idling out until the work is done. */
  whileBusy<T>(work: Promise<T>): Promise<T>;
}

/** Only the list of tools can check these fields of a request. */
const TOOL_FIELDS = v.object({
  only: v.optional(v.picklist(TOOLS.map(({ id }) => id))),
  options: v.optional(v.object(TOOL_OPTIONS)),
});

/** valibot's own messages quote the value, which may be source text. */
function describeIssue(issue: v.BaseIssue<unknown>): string {
  const expected = issue.kind === "validation" ? issue.message.split(":")[0] : issue.expected;
  const path = v.getDotPath(issue) ?? "form";
  const option = /^options\.(\w+)/.exec(path)?.[1];
  if (option) return `The option ${option} is wrong: it takes ${expected}.`;
  return `The request's ${path} is missing or wrong (${expected}).`;
}

export class Session {
  readonly #running = new Map<AbortController, number>();
  readonly #vim = new VimClient();
  readonly #openFiles = new Set<string>();
  #isSubscribed = false;
  #hasEnded = false;
  #acknowledges = false;
  #repeat?: NodeJS.Timeout;

  constructor(
    private readonly socket: Socket,
    private readonly daemon: Daemon,
  ) {
    readMessages(socket, {
      maxBytes: MAX_MESSAGE_BYTES,
      onMessage: (message) => this.#receive(message),
      onInvalidText: (message) => this.#refuse(message, NOT_UTF8),
      onMalformed: (reason) => this.#refuse(null, reason),
    });
    socket.on("error", () => socket.destroy());
    socket.on("end", () => this.#onEnd());
    socket.on("close", () => {
      this.#vim.prefetcher.stop();
      if (daemon.pool.openFiles.delete(this.#openFiles)) daemon.pool.onIdle();
      clearTimeout(this.#repeat);
      for (const controller of this.#running.keys()) controller.abort();
    });
  }

  notifyChanged(notice?: string): void {
    if (!this.#isSubscribed) return;
    this.#send({ event: "changed", notice });
    if (this.#acknowledges) this.#repeatChanged(FIRST_REPEAT);
  }

  /** The pauses grow, since an editor that is suspended reads nothing. */
  #repeatChanged(pause: number): void {
    clearTimeout(this.#repeat);
    this.#repeat = setTimeout(() => {
      this.#send({ event: "changed" });
      this.#repeatChanged(pause * 2);
    }, timerDelay(pause));
  }

  /** socat closes its half and waits for the reply; a client that has gone looks the same. */
  #onEnd(): void {
    this.#hasEnded = true;
    if (this.#running.size === 0) this.socket.end();
    // Writing nothing fails if nobody is there, which closes the socket.
    else if (this.socket.writable) this.socket.write("");
  }

  #send(reply: Reply): void {
    // Without its programs no answer can be trusted. Clients ask the current build's daemon instead.
    if (isBuildRemoved()) return this.daemon.stop("its build is gone");
    if (!this.socket.writable) return;
    this.socket.write(this.#isSubscribed ? encodeWithSize(reply) : encode(reply));
  }

  #refuse(request: unknown, message: string): void {
    const given = (request as { id?: unknown } | null)?.id;
    const id = typeof given === "number" ? given : null;
    this.#send({ id, error: { kind: "request", message } } as Reply);
    // An editor has other buffers' requests on this connection.
    if (this.#isSubscribed && id !== null) return;
    log("Closed a connection after a malformed message");
    // What still comes is read and dropped, so that the client can finish and see the reason.
    this.socket.end().resume();
  }

  #receive(message: unknown): void {
    if (!this.socket.writable) return;
    const parsed = v.safeParse(requestSchema, message, { abortEarly: true });
    const [issue] = parsed.issues ?? v.safeParse(TOOL_FIELDS, message).issues ?? [];
    if (issue) this.#refuse(message, describeIssue(issue));
    else void this.daemon.whileBusy(this.#serve(parsed.output as Request));
  }

  async #serve(request: Request): Promise<void> {
    const { id, command } = request;
    const controller = new AbortController();
    const started = performance.now();
    let outcome = "done";
    this.#running.set(controller, id);
    try {
      this.#send({ id, result: await this.#answer(request, controller.signal) });
    } catch (error) {
      const body = toErrorBody(error);
      outcome = `failed (${body.kind})`;
      this.#send({ id, error: body });
    }
    this.#running.delete(controller);
    if (this.#hasEnded && this.#running.size === 0) this.socket.end();
    if ((settings.debug && command !== "ping") || /tool|keg/.test(outcome)) {
      const file = "file" in request ? ` ${request.file}` : "";
      log(`${command}${file}: ${outcome} in ${(performance.now() - started).toFixed(1)} ms`);
    }
  }

  async #answer(request: Request, signal: AbortSignal): Promise<Results[Request["command"]]> {
    switch (request.command) {
      case "ping":
        return [...this.#running.values()];
      case "status":
        return this.daemon.status();
      case "stop":
        this.daemon.stop("asked to");
        return null;
      case "stop-with":
        this.daemon.stopAfterExitOf(request.pid);
        return null;
      case "subscribe":
        this.#isSubscribed = true;
        this.daemon.pool.openFiles.add(this.#openFiles);
        return null;
      case "open":
        this.#openFiles[request.isOpen ? "add" : "delete"](realPath(request.file));
        this.daemon.pool.onIdle();
        return null;
      case "vim-heard":
        this.#acknowledges = true;
        clearTimeout(this.#repeat);
        return null;
      case "watch":
        return watch(request, signal);
      case "cancel":
        for (const [controller, id] of this.#running) if (id === request.target) controller.abort();
        return null;
    }
    const context = contextOf(request, this.daemon, signal);
    if ("buffer" in request) this.#openFiles.add(realPath(request.file));
    context.onProgress = (progress) => this.#send({ id: request.id, progress });
    switch (request.command) {
      case "vim-lint":
        return this.#vim.lint(context, request);
      case "vim-fix":
        return this.#vim.fix(context, request);
      case "vim-actions":
        return vimActions(context, request);
      case "vim-ahead":
        return this.#vim.ahead(context, request);
      case "vim-covers":
        return coverage(context, request);
      case "vim-warm":
        return this.#vim.warm(context, request);
      case "doctor":
        return doctor(context, request, this.daemon.status());
      default:
        return answer(context, request);
    }
  }
}
