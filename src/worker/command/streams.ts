// Makes the worker's standard streams stand for those of one caller after another.
import { syncBuiltinESMExports } from "node:module";
import { Readable } from "node:stream";
import tty, { WriteStream } from "node:tty";
import { asRead, substitute } from "../../hooks/file-system";
import { wrap } from "../../hooks/wrap";
import type { CommandLine } from "../../protocol/requests";
import type { RunResult } from "../../protocol/private";

export type Print = RunResult["output"][number];

const NAMES = ["stdout", "stderr"] as const;

export class Streams {
  #text = "";
  #stdin = new Readable();

  /** What `take` refuses goes to the real stream, where it may explain the worker's death. */
  constructor(take: (print: Print) => boolean) {
    for (const stream of NAMES) {
      wrap(process[stream], "write", (call, args) => {
        const chunk = args[0] as string | Uint8Array;
        const text = typeof chunk === "string" ? chunk : Buffer.from(chunk).toString();
        if (!take({ stream, text })) return call(...args);
        const callback = args.at(-1);
        if (typeof callback === "function") process.nextTick(callback);
        return true;
      });
    }
    // Modules keep the `process.stdin` that they find as they load, so it must stay one object.
    const stdin = new Proxy(this.#stdin, {
      get: (_target, name) => {
        const value: unknown = Reflect.get(this.#stdin, name);
        return typeof value === "function" ? (value.bind(this.#stdin) as unknown) : value;
      },
    });
    Object.defineProperty(process, "stdin", { value: stdin });
    const { isatty } = tty;
    tty.isatty = (fd) => {
      const stream = [process.stdin, process.stdout, process.stderr][fd];
      return stream ? Boolean(stream.isTTY) : isatty(fd);
    };
    // Some tools read the descriptor itself.
    substitute("readFile", (call, { proceed, reply }) =>
      call.args[0] === 0 ? reply(() => asRead(this.#text, call)) : proceed(),
    );
    syncBuiltinESMExports();
  }

  connect({ text, terminal }: CommandLine): void {
    this.#text = text ?? "";
    this.#stdin = Readable.from([Buffer.from(this.#text)], { objectMode: false });
    Object.assign(this.#stdin, { isTTY: text === undefined && terminal.stdin });
    const { getColorDepth, hasColors } = Object(WriteStream.prototype) as Record<string, unknown>;
    for (const name of NAMES) {
      const asTerminal = { isTTY: true, columns: terminal.columns, getColorDepth, hasColors };
      if (terminal[name]) Object.assign(process[name], asTerminal);
    }
  }

  disconnect(): void {
    for (const name of NAMES) {
      for (const key of ["isTTY", "columns", "getColorDepth", "hasColors"])
        Reflect.deleteProperty(process[name], key);
    }
  }
}
