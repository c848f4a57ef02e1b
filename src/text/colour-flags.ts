import type { Environment } from "../protocol/public";
import type { CommandLine } from "../protocol/requests";

/** Libraries for colours and logging look for these as they load. */
const LOAD_TIME_FLAG = /^--((no-)?colou?rs?(=.*)?|debug)$/;

/** All that decides whether, and how, the output is coloured. */
export function appearanceOf({ terminal, args }: CommandLine, env: Environment): string[] {
  const flags = args.filter((arg) => LOAD_TIME_FLAG.test(arg));
  const streams = (["stdout", "stderr"] as const).filter((name) => terminal[name]);
  const mayColour = streams.length > 0 || flags.length > 0 || env.FORCE_COLOR !== undefined;
  return mayColour
    ? [...streams, ...flags, `${env.TERM} ${env.COLORTERM} ${env.TERM_PROGRAM}`]
    : [];
}
