// Every link between keg's processes carries one JSON value per line.
import { isUtf8 } from "node:buffer";
import type { Readable } from "node:stream";

export const PROTOCOL_VERSION = 1;
export const MAX_INPUT_BYTES = 16 * 1024 * 1024;
/** JSON takes up to six bytes for one. The rest is room for the other fields. */
export const MAX_MESSAGE_BYTES = 6 * MAX_INPUT_BYTES + 2 * 1024 * 1024;
export const TOO_LARGE = "The input is larger than 16 MiB.";
export const NOT_UTF8 = "The text or its path is not valid UTF-8.";

const NEWLINE = 10;

export function encode(message: unknown): string {
  return JSON.stringify(message) + "\n";
}

/** Ends with the number of bytes before that field, by which Vim knows that no piece is lost. */
export function encodeWithSize(message: object): string {
  const fields = JSON.stringify(message).slice(0, -1);
  return `${fields},"size":${Buffer.byteLength(fields)}}\n`;
}

/** The parser's own error would quote the text. */
function parse(line: Buffer): unknown {
  try {
    return JSON.parse(line.toString());
  } catch {
    return undefined;
  }
}

interface ReadOptions {
  onMessage: (message: unknown) => void;
  /** Called once at most; nothing is delivered after it. */
  onMalformed?: (reason: string) => void;
  /** Gets a message with its invalid bytes replaced. By default such a one is malformed. */
  onInvalidText?: (message: unknown) => void;
  maxBytes?: number;
}

/** A line that the stream ends without finishing is never delivered. */
export function readMessages(stream: Readable, options: ReadOptions): void {
  const { onMessage, onMalformed, onInvalidText, maxBytes = Infinity } = options;
  let parts: Buffer[] = [];
  let size = 0;

  function refuse(reason: string): void {
    parts = [];
    stream.off("data", onData);
    onMalformed?.(reason);
  }

  function onData(chunk: Buffer): void {
    for (let start = 0; start < chunk.length;) {
      const newline = chunk.indexOf(NEWLINE, start);
      const end = newline < 0 ? chunk.length : newline;
      size += end - start;
      if (size > maxBytes) return refuse(TOO_LARGE);
      parts.push(chunk.subarray(start, end));
      if (newline < 0) return;

      const line = Buffer.concat(parts);
      const deliver = isUtf8(line) ? onMessage : onInvalidText;
      const message = parse(line);
      if (!deliver || message === undefined) {
        return refuse("The message is not one line of JSON in valid UTF-8.");
      }
      parts = [];
      size = 0;
      start = end + 1;
      deliver(message);
    }
  }

  stream.on("data", onData);
}
