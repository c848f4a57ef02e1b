import { createHash } from "node:crypto";

/** Hashes a content, to tell later whether it is still the same. */
export function digest(content: string | Buffer): string {
  return createHash("sha1").update(content).digest("base64");
}
