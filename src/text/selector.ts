import type { Selector } from "esquery";
import { Failure } from "../failure";

/** Reads a selector as ESLint does. A bad one fails with its place marked. */
export async function parseSelector(selector: string): Promise<Selector> {
  const { default: esquery } = await import("esquery");
  let offset = 0;
  try {
    const parsed = esquery.parse(selector.replace(/:exit$/, "")) as Selector | undefined;
    if (parsed) return parsed;
  } catch (error) {
    offset = (error as { location?: { start: { offset: number } } }).location?.start.offset ?? 0;
  }
  const found = offset < selector.length ? JSON.stringify(selector[offset]) : "end";
  throw new Failure(
    "request",
    `Bad selector: unexpected ${found} at column ${offset + 1}.`,
    `  ${selector}\n  ${" ".repeat(offset)}^`,
  );
}
