import { hash } from "node:crypto";

/** Hashes a content, to tell later whether it is still the same. */
export function digest(content: string | Buffer): string {
  return hash("sha1", content, "base64");
}
