import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { Failure } from "../failure";
import { readSource } from "./directories";

/** Reads a file that is to be rewritten, and so refuses one whose bytes the text would not keep. */
export function readExactly(file: string): string {
  const text = readSource(file);
  if (!text.includes("\uFFFD")) return text;
  const bytes = readFileSync(file);
  if (!isUtf8(bytes)) throw new Failure("request", "It is not valid UTF-8.");
  return bytes.toString();
}
