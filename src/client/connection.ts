import { type Socket, createConnection } from "node:net";
import { Failure, cancelled } from "../failure";
import type { Progress } from "../protocol/private";
import type { Command, Params, Reply, Results } from "../protocol/requests";
import { PROTOCOL_VERSION, encode, readMessages } from "../wire";

export interface RequestOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

interface Pending extends RequestOptions {
  resolve: (result: unknown) => void;
  reject: (failure: Failure) => void;
}

/** The daemon went away before it answered, so asking again is safe and may well work. */
export class ConnectionLost extends Failure {
  constructor() {
    super("keg", "The daemon ended before it answered. See `keg log`.");
  }
}

const PING_INTERVAL = 1000;

/** A daemon answers a ping at once, however long its workers take. */
function pingsAllowed(): number {
  return Math.min(Math.max(Number(process.env.KEG_TIMEOUT) || Infinity, 3), 10);
}

export class Connection {
  /** Called for each change on disk, after a `subscribe` request. */
  onChanged?: (notice?: string) => void;
  readonly closed: Promise<void>;
  readonly #socket: Socket;
  readonly #pending = new Map<number, Pending>();
  #lastId = 0;
  /** Pings are counted rather than timed, since this process may have been suspended itself. */
  #unansweredPings = 0;

  /** Gives `undefined` when nothing listens there. */
  static open(path: string): Promise<Connection | undefined> {
    return new Promise((resolve) => {
      const socket = createConnection(path, () => resolve(new Connection(socket)));
      // An error on an open socket is followed by "close", which fails what is pending.
      socket.on("error", () => resolve(undefined));
    });
  }

  private constructor(socket: Socket) {
    this.#socket = socket;
    readMessages(socket, {
      onMessage: (message) => this.#receive(message as Reply),
      onMalformed: () => socket.destroy(),
    });
    socket.on("data", () => (this.#unansweredPings = 0));
    const timer = setInterval(() => this.#ping(), PING_INTERVAL).unref();
    this.closed = new Promise((resolve) => {
      socket.on("close", () => {
        clearInterval(timer);
        this.#failAll(new ConnectionLost());
        resolve();
      });
    });
  }

  get isOpen(): boolean {
    return !this.#socket.destroyed;
  }

  request<C extends Command>(
    command: C,
    params: Params<C>,
    options: RequestOptions = {},
  ): Promise<Results[C]> {
    if (!this.isOpen) return Promise.reject(new ConnectionLost());
    if (options.signal?.aborted) return Promise.reject(cancelled());
    const id = this.send(command, params);
    options.signal?.addEventListener("abort", () => {
      if (this.#pending.has(id)) this.send("cancel", { target: id });
    });
    return new Promise((resolve, reject) => {
      this.#pending.set(id, { ...options, resolve: resolve as Pending["resolve"], reject });
    });
  }

  close(): void {
    this.#socket.destroy();
  }

  /** Makes a request whose reply is of no interest, and gives its id. */
  send<C extends Command>(command: C, params: Params<C>): number {
    const id = ++this.#lastId;
    this.#socket.write(encode({ ...params, command, id, v: PROTOCOL_VERSION }));
    return id;
  }

  #ping(): void {
    if (this.#pending.size === 0) return;
    if (++this.#unansweredPings < pingsAllowed()) return void this.send("ping", {});
    this.#failAll(new Failure("keg", "The daemon does not answer. `keg restart` replaces it."));
    this.close();
  }

  #receive(reply: Reply): void {
    if ("event" in reply) return this.onChanged?.(reply.notice);
    if (reply.id === null) return this.#failAll(Failure.from(reply.error));
    const pending = this.#pending.get(reply.id);
    if ("progress" in reply) return pending?.onProgress?.(reply.progress);
    this.#pending.delete(reply.id);
    if ("error" in reply) pending?.reject(Failure.from(reply.error));
    else pending?.resolve(reply.result);
  }

  #failAll(failure: Failure): void {
    for (const pending of this.#pending.values()) pending.reject(failure);
    this.#pending.clear();
  }
}
