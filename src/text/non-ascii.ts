// An editor that guessed a file's encoding wrongly shows its bytes as other characters, and a tool
// may take one of those for a space. So no guess is made: all that is not ASCII has to stay.

const RUN = /[^\0-\x7f]+/g;

/** The offset of the first run of non-ASCII characters that `after` has less often, if any. */
export function firstLostRun(before: string, after: string): number | undefined {
  const kept = new Map<string, number>();
  for (const [run] of after.matchAll(RUN)) kept.set(run, (kept.get(run) ?? 0) + 1);
  for (const { 0: run, index } of before.matchAll(RUN)) {
    const count = kept.get(run) ?? 0;
    if (count === 0) return index;
    kept.set(run, count - 1);
  }
  return undefined;
}
