// One client's connection.
import type { Socket } from "node:net";
import * as v from "valibot";
import { Failure, toErrorBody } from "../failure";
import { type Reply, type Request, type Results, type Status, requestSchema } from "../protocol";
import { toText } from "../text/vim-buffer";
import { MAX_INPUT_BYTES, TOO_LARGE, encode, readMessages } from "../wire";
import type { Context } from "./context";
import { doctor } from "./doctor";
import { ast, profile } from "./inspect";
import { log } from "./log";
import { afterExitOf } from "./parent";
import { lintPaths, query } from "./paths";
import type { Pool } from "./pool";
import { run } from "./run";
import { settings } from "./settings";
import { fix, format, lint } from "./tools";
import { vimFix, vimLint, vimWarm } from "./vim";

/** Room for JSON's escapes and the rest of the request. */
const MAX_MESSAGE_BYTES = MAX_INPUT_BYTES + 2 * 1024 * 1024;

export interface Daemon {
  pool: Pool;
  status(): Status;
  stop(reason: string): void;
  /** Keeps the daemon from idling out until the work is done. */
  whileBusy<T>(work: Promise<T>): Promise<T>;
}

/** valibot's own messages quote the value, which may be source text. */
function describeIssue(issue: v.BaseIssue<unknown>): string {
  const expected = issue.kind === "validation" ? issue.message.split(":")[0] : issue.expected;
  return `The request's ${v.getDotPath(issue) ?? "form"} is missing or wrong (${expected}).`;
}

export class Session {
  static #requestsInHand = 0;

  readonly #running = new Map<AbortController, number>();
  #ahead = new AbortController();
  #isSubscribed = false;
  #hasEnded = false;

  constructor(
    private readonly socket: Socket,
    private readonly daemon: Daemon,
  ) {
    readMessages(socket, {
      maxBytes: MAX_MESSAGE_BYTES,
      onMessage: (message) => this.#receive(message),
      onMalformed: (reason) => this.#refuse(null, reason),
    });
    socket.on("error", () => socket.destroy());
    socket.on("end", () => this.#onEnd());
    socket.on("close", () => {
      this.#ahead.abort();
      for (const controller of this.#running.keys()) controller.abort();
    });
  }

  notifyChanged(): void {
    if (this.#isSubscribed) this.#send({ event: "changed" });
  }

  /** socat closes its half and waits for the reply; a client that has gone looks the same. */
  #onEnd(): void {
    this.#hasEnded = true;
    if (this.#running.size === 0) this.socket.end();
    // Writing nothing fails if nobody is there, which closes the socket.
    else if (this.socket.writable) this.socket.write("");
  }

  #send(reply: Reply): void {
    if (this.socket.writable) this.socket.write(encode(reply));
  }

  #refuse(id: number | null, message: string): void {
    log("Closed a connection after a malformed message");
    this.#send({ id, error: { kind: "request", message } } as Reply);
    // What still comes is read and dropped, so that the client can finish and see the reason.
    this.socket.end().resume();
  }

  #receive(message: unknown): void {
    if (!this.socket.writable) return;
    const parsed = v.safeParse(requestSchema, message, { abortEarly: true });
    if (parsed.success) return void this.daemon.whileBusy(this.#serve(parsed.output));
    const id = (message as { id?: unknown } | null)?.id;
    this.#refuse(typeof id === "number" ? id : null, describeIssue(parsed.issues[0]));
  }

  async #serve(request: Request): Promise<void> {
    const { id, command } = request;
    const controller = new AbortController();
    const started = performance.now();
    let outcome = "done";
    this.#running.set(controller, id);
    Session.#requestsInHand++;
    try {
      this.#send({ id, result: await this.#answer(request, controller.signal) });
    } catch (error) {
      const body = toErrorBody(error);
      outcome = `failed (${body.kind})`;
      this.#send({ id, error: body });
    }
    this.#running.delete(controller);
    Session.#requestsInHand--;
    if (this.#hasEnded && this.#running.size === 0) this.socket.end();
    if (settings.debug || /tool|keg/.test(outcome)) {
      const file = "file" in request ? ` ${request.file}` : "";
      log(`${command}${file}: ${outcome} in ${(performance.now() - started).toFixed(1)} ms`);
    }
  }

  async #answer(request: Request, signal: AbortSignal): Promise<Results[Request["command"]]> {
    switch (request.command) {
      case "status":
        return this.daemon.status();
      case "stop":
        this.daemon.stop("asked to");
        return null;
      case "stop-with":
        afterExitOf(request.pid, () => {
          if (Session.#requestsInHand === 0) this.daemon.stop(`process ${request.pid} has ended`);
        });
        return null;
      case "subscribe":
        this.#isSubscribed = true;
        return null;
      case "cancel":
        for (const [controller, id] of this.#running) if (id === request.target) controller.abort();
        return null;
    }
    const text = "lines" in request ? toText(request) : "text" in request && request.text;
    if (text && Buffer.byteLength(text) > MAX_INPUT_BYTES) {
      throw new Failure("request", TOO_LARGE);
    }
    const context: Context = {
      pool: this.daemon.pool,
      node: request.node ?? process.execPath,
      env: request.env ?? { ...process.env },
      options: request.options ?? {},
      signal,
      onProgress: (progress) => this.#send({ id: request.id, progress }),
    };
    switch (request.command) {
      case "lint":
        return lint(context, request);
      case "fix":
        return fix(
          context,
          request,
          request.only ? [request.only] : ["eslint", "prettier"],
          request.rule,
        );
      case "format":
        return format(context, request, request.range);
      case "run":
        return run(context, request);
      case "vim-lint":
        return vimLint(context, request, this.#newGuess());
      case "vim-fix":
        this.#newGuess();
        return vimFix(context, request);
      case "vim-warm":
        return vimWarm(context, request);
      case "doctor":
        return doctor(context, request, this.daemon.status());
      case "profile":
        return profile(context, request);
      case "ast":
        return ast(context, request);
      case "query":
        return query(context, request);
      case "lint-paths":
        return lintPaths(context, request);
    }
  }

  #newGuess(): AbortSignal {
    this.#ahead.abort();
    this.#ahead = new AbortController();
    return this.#ahead.signal;
  }
}
