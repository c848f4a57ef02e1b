// Many tests repeat on further versions and set-ups. By default only a share of those runs.
export const RUNS_ALL = process.env.KEG_STEPS === "all";

/** How many times their usual length the property tests run. */
export const ROUNDS = Number(process.env.KEG_ROUNDS ?? 1);

/** The options of a test that otherwise waits for KEG_STEPS=all. */
export const inShareIf = (isInShare) => ({
  skip: !RUNS_ALL && !isInShare && "runs with KEG_STEPS=all",
});

export const everyNth = (n, rows) => rows.filter((_, index) => RUNS_ALL || index % n === 0);
