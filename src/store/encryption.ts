// Messages, fixes and reports quote their source, at times all of it. So each is stored under a key
// that is made from that source, and only someone who has the source can read it.
import { createCipheriv, createHash, randomBytes } from "node:crypto";

const IV_BYTES = 16;

/** In counter mode, the same operation encrypts and decrypts. */
function apply(data: Buffer, source: string, iv: Buffer): Buffer {
  const key = createHash("sha256").update(source).digest();
  return createCipheriv("aes-256-ctr", key, iv).update(data);
}

export function encrypt(value: unknown, source: string): string {
  const iv = randomBytes(IV_BYTES);
  const data = apply(Buffer.from(JSON.stringify(value)), source, iv);
  return Buffer.concat([iv, data]).toString("base64");
}

/** Stands in for `encrypt` where an object quotes nothing, since most answers are such. */
export function inTheClear(value: object): string {
  return JSON.stringify(value);
}

/** Gives nothing for another source than the one that it was encrypted with. */
export function decrypt<T>(stored: string, source: string): T | undefined {
  if (stored.startsWith("{")) return JSON.parse(stored) as T;
  const bytes = Buffer.from(stored, "base64");
  const data = apply(bytes.subarray(IV_BYTES), source, bytes.subarray(0, IV_BYTES));
  try {
    return JSON.parse(data.toString()) as T;
  } catch {
    return undefined;
  }
}
