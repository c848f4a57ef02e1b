import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { Failure } from "../failure";
import { readSource } from "./directories";

/** A file that is to be rewritten, of which the text must keep every byte. */
export function readExactly(file: string): string {
  const text = readSource(file);
  if (!text.includes("\uFFFD")) return text;
  const bytes = readFileSync(file);
  if (!isUtf8(bytes)) throw new Failure("request", "It is not valid UTF-8.");
  return bytes.toString();
}
