import { type Socket, createConnection } from "node:net";
import { Failure, cancelled } from "../failure";
import type { Command, Params, Progress, Reply, Results } from "../protocol";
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

export class Connection {
  /** Called for each change on disk, after a `subscribe` request. */
  onChanged?: () => void;
  readonly closed: Promise<void>;
  readonly #socket: Socket;
  readonly #pending = new Map<number, Pending>();
  #lastId = 0;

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
    this.closed = new Promise((resolve) => {
      socket.on("close", () => {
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
    const id = ++this.#lastId;
    this.#send({ ...params, command, id });
    options.signal?.addEventListener("abort", () => {
      if (this.#pending.has(id)) this.#send({ command: "cancel", id: ++this.#lastId, target: id });
    });
    return new Promise((resolve, reject) => {
      this.#pending.set(id, { ...options, resolve: resolve as Pending["resolve"], reject });
    });
  }

  close(): void {
    this.#socket.destroy();
  }

  #send(message: object): void {
    this.#socket.write(encode({ ...message, v: PROTOCOL_VERSION }));
  }

  #receive(reply: Reply): void {
    if ("event" in reply) return this.onChanged?.();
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
