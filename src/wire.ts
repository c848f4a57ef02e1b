// One JSON value per line, on every link between keg's processes.
import type { Readable } from "node:stream";

export const PROTOCOL_VERSION = 1;
export const MAX_INPUT_BYTES = 16 * 1024 * 1024;
export const TOO_LARGE = "The input is larger than 16 MiB.";

const NEWLINE = 10;

export function encode(message: unknown): string {
  return JSON.stringify(message) + "\n";
}

export interface ReadOptions {
  onMessage: (message: unknown) => void;
  /** Called once at most; nothing is delivered after it. */
  onMalformed: (reason: string) => void;
  maxBytes?: number;
}

/** A line that the stream ends without finishing is never delivered. */
export function readMessages(stream: Readable, options: ReadOptions): void {
  const { onMessage, onMalformed, maxBytes = Infinity } = options;
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let parts: Buffer[] = [];
  let size = 0;

  function refuse(reason: string): void {
    parts = [];
    stream.off("data", onData);
    onMalformed(reason);
  }

  function onData(chunk: Buffer): void {
    for (let start = 0; start < chunk.length;) {
      const newline = chunk.indexOf(NEWLINE, start);
      const end = newline < 0 ? chunk.length : newline;
      size += end - start;
      if (size > maxBytes) return refuse(TOO_LARGE);
      parts.push(chunk.subarray(start, end));
      if (newline < 0) return;

      let message: unknown;
      try {
        message = JSON.parse(decoder.decode(Buffer.concat(parts)));
      } catch {
        // The parser's own message would quote the text.
        return refuse("The message is not one line of JSON in valid UTF-8.");
      }
      parts = [];
      size = 0;
      start = end + 1;
      onMessage(message);
    }
  }

  stream.on("data", onData);
}
