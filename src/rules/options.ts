/** Merges as ESLint 9 does, which it can't do for a rule that is hidden inside another. */
export function withDefaults(defaults: unknown[] = [], options: unknown[]): unknown[] {
  const length = Math.max(defaults.length, options.length);
  return Array.from({ length }, (_, index) => merge(defaults[index], options[index]));
}

function merge(fallback: unknown, given: unknown): unknown {
  if (given === undefined) return fallback;
  if (!isRecord(fallback) || !isRecord(given)) return given;
  const merged = new Map(Object.entries(fallback));
  for (const [key, value] of Object.entries(given)) merged.set(key, merge(merged.get(key), value));
  return Object.fromEntries(merged);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
