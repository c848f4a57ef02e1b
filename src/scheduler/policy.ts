// These pure functions decide what a queue does about slow, hung and crashed jobs. All times are in
// milliseconds.

export const LOAD_TIMEOUT_FACTOR = 10;
/** A job may block others for this long, or for a multiple of its worker's slowest answer. */
const MIN_BLOCKING_TIME = 3000;
const BLOCKING_FACTOR = 4;
/** This limit applies instead when nothing tells how long a text should take. */
const FIRST_BLOCKING_TIME = 7000;
const FIRST_PAUSE = 2000;
const LONGEST_PAUSE = 60_000;
/** An editor's requests come in bursts, and bulk work waits until one is over. */
export const BURST_GAP = 100;
/** A run that has been kept waiting this long by an editor moves to a worker of its own. */
export const LONGEST_HOLD = 3000;
/** A cancelled run gets this long to pause, which saves its worker from being killed. */
const TIME_TO_PAUSE = 1000;
export const TIME_TO_WARM_UP = 200;
const MAX_STALE = 3;
const MAX_KILLS = 3;

/** A job with a lower rank goes first. */
export function rankOf(job: {
  isBackground: boolean;
  isBulk?: boolean;
  isHidden: boolean;
}): number {
  return job.isBulk ? 3 : job.isBackground ? 2 : Number(job.isHidden);
}

export interface RunningJob {
  /** This counts from its start, or from when its worker last finished loading. */
  elapsed: number;
  /** This counts from its worker's last sign of progress. */
  silence: number;
  timeout: number;
  /** Its worker's slowest answer, if there has been one. */
  slowest: number | undefined;
  /** Its worker is loading the config, whatever the text, or a TypeScript program for this text. */
  loading: "setup" | "program" | undefined;
  /** A run over many files, which has no time limit. */
  isUnbounded: boolean;
  isWanted: boolean;
  /** This counts from when it was asked to pause, if it has been. */
  sincePauseAsked?: number;
  /** Whether another text waits behind it, and could be given a worker of its own. */
  isInTheWay: boolean;
}

/** A job that gives way keeps its worker, and those behind it get a new one. Nothing is lost. */
type Decision = { action: "stop" | "time out" | "give way" } | { action: "wait"; for: number };

export function timeLimitOf({ timeout, loading }: RunningJob): number {
  return timeout * (loading ? LOAD_TIMEOUT_FACTOR : 1);
}

function blockingLimitOf({ isInTheWay, loading, slowest }: RunningJob): number {
  if (!isInTheWay || loading === "setup") return Infinity;
  const usual = Math.max(MIN_BLOCKING_TIME, BLOCKING_FACTOR * (slowest ?? 0));
  return loading || slowest === undefined ? Math.max(usual, FIRST_BLOCKING_TIME) : usual;
}

export function decide(job: RunningJob): Decision {
  if (job.isUnbounded && !job.isWanted) {
    const left = TIME_TO_PAUSE - (job.sincePauseAsked ?? Infinity);
    return left > 0 ? { action: "wait", for: left } : { action: "stop" };
  }
  const time = job.isUnbounded ? Infinity : timeLimitOf(job) - job.elapsed;
  const blocking = blockingLimitOf(job) - job.silence;
  if (time <= 0) return { action: "time out" };
  if (blocking <= 0) return { action: "give way" };
  return { action: "wait", for: Math.min(time, blocking) };
}

/** How often a job has been cut short through no fault of its text. */
export interface Retries {
  /** This counts the workers that were out of date. */
  stale: number;
  /** This counts the workers that another process has killed. */
  killed: number;
}

export function mayRepeat({ stale, killed }: Retries): boolean {
  return stale <= MAX_STALE && killed <= MAX_KILLS;
}

/** A setup may rewrite what it reads each time it loads, so this one is left to finish. */
export function isLastAttempt({ stale }: Retries): boolean {
  return stale >= MAX_STALE;
}

/** How long a text is refused after it has crashed or hung a worker. Once may be chance. */
export function pauseAfter(crashes: number): number {
  return crashes < 2 ? 0 : Math.min(FIRST_PAUSE * 2 ** (crashes - 2), LONGEST_PAUSE);
}
