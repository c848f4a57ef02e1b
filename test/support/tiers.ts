// `npm test` runs the first tier, which has a test of every feature. `npm run test:full` adds
// repeats of those tests. Whatever the first tier leaves out is a skipped test, and so is reported.
import { test } from "node:test";

const IS_FULL = process.env.KEG_TIER === "full";

/** How many times their usual length the property tests run. */
export const ROUNDS = Number(process.env.KEG_ROUNDS ?? 1);

/** The options of a test that repeats another. In a loop, `except` picks the first tier's case. */
export const fullTier = ({ except = false } = {}) => ({
  skip:
    !IS_FULL &&
    !except &&
    "repeats on other versions, editors, set-ups and samples (npm run test:full)",
});

/** A size that differs between the tiers. `more` says what the first tier thereby leaves out. */
export function byTier(more, { first, full }) {
  if (!IS_FULL) test(more, { skip: "longer runs of tests that ran (npm run test:full)" });
  return IS_FULL ? full : first;
}
