// Turns the command lines of prettierd and prettier_d into Prettier's.
import { fstatSync } from "node:fs";
import { isatty } from "node:tty";
import { statOf } from "../../project/directories";
import { beforeOperands, withFlags } from "../../text/arguments";
import type { PrettierFlags } from "../../tools/prettier/log";
import { readPlainly } from "./flags";

interface FormatCommand {
  /** These go to Prettier's own command. */
  args: string[];
  flags: PrettierFlags;
  readsStdin: boolean;
  /** The file that the piped text stands for, or else the only path. */
  file?: string;
}

/** Has Prettier parse a command line, and gives nothing if Prettier refuses it. */
type Ask = (args: string[], file?: string) => Promise<PrettierFlags | undefined>;

const PEERS_FLAG =
  /^--(stdin|fallback|json|local-only|pkg-conf|keep-indentation|format|debug-info)$/;

/** Separates the flags that only prettierd and prettier_d have from Prettier's own. */
export function splitWords(words: string[]): { peers: string[]; args: string[] } {
  const end = beforeOperands(words).length;
  const isPeers = (word: string, index: number): boolean => index < end && PEERS_FLAG.test(word);
  const peers = words.filter(isPeers);
  const args = words.filter((word, index) => !isPeers(word, index));
  return { peers, args: peers.includes("--json") ? withFlags(args, "--parser=json") : args };
}

function answersQuestion(flags: PrettierFlags): boolean {
  const { help, version, supportInfo, findConfigPath, fileInfo } = flags;
  return help !== undefined || Boolean(version || supportInfo || findConfigPath || fileInfo);
}

/** Hooks run these with their own stdin left open, so waiting for text would hang them. */
function worksOnDisk({ write, check, listDifferent, debugCheck, cache }: PrettierFlags): boolean {
  return Boolean(write || check || listDifferent || debugCheck || cache);
}

function isOneFile(path: string): boolean {
  const stats = statOf(path);
  return stats ? !stats.isDirectory() : !/[*{]/.test(path);
}

/** A terminal and /dev/null are character devices, and neither has a text to format. */
function isPiped(): boolean {
  return !fstatSync(0).isCharacterDevice();
}

/** prettierd also takes options as the API spells them. */
function inKebabCase(arg: string): string {
  return arg.replace(/^--[^=]+/, (flag) => flag.replace(/[A-Z]/g, "-$&").toLowerCase());
}

/** Gives the path in prettierd's form, `keg-format FILE < text`. */
function pathOfPipedText(flags: PrettierFlags, saysStdin: boolean): string | undefined {
  const [path, other] = flags._;
  if (path === undefined || other !== undefined) return undefined;
  return saysStdin || (!worksOnDisk(flags) && isOneFile(path) && isPiped()) ? path : undefined;
}

async function readFlags(args: string[], saysStdin: boolean, ask: Ask): Promise<PrettierFlags> {
  const { flags, ambiguous, isPlain } = readPlainly(args);
  // With a name or a parser for the text, and no path so far, Prettier gets the text and decides.
  const expectsText = flags._.length === 0 && (flags.filepath || (saysStdin && flags.parser));
  if (isPlain && (ambiguous.length === 0 || expectsText)) return flags;
  // For prettierd, no flag takes the next word. Prettier could do nothing with such a text.
  const asPrettierd = { ...flags, _: ambiguous };
  const isNameless = flags._.length === 0 && !flags.parser;
  if (isPlain && isNameless && pathOfPipedText(asPrettierd, saysStdin)) return asPrettierd;
  const parsed = await ask(args, flags.filepath ?? flags._[0]).catch(() => undefined);
  if (parsed) return { ...parsed, version: flags.version };
  // The run will most likely fail in the same way, and say why. If not, it must have its text.
  return expectsText ? flags : { ...flags, _: [...flags._, ...ambiguous] };
}

export async function readCommand(
  args: string[],
  saysStdin: boolean,
  ask: Ask,
): Promise<FormatCommand> {
  const flags = await readFlags(args, saysStdin, ask);
  const named = flags.filepath || undefined;
  if (answersQuestion(flags)) return { args, flags, readsStdin: false };

  if (flags._.length === 0) {
    const readsStdin = saysStdin || named !== undefined || !isatty(0);
    if (named || !saysStdin || flags.parser) return { args, flags, readsStdin, file: named };
    // prettier_d takes a text without a name for JavaScript.
    const file = "stdin.js";
    return { args: withFlags(args, `--stdin-filepath=${file}`), flags, readsStdin, file };
  }

  const path = pathOfPipedText(flags, saysStdin);
  if (path === undefined) {
    return { args, flags, readsStdin: false, file: flags._.length === 1 ? flags._[0] : undefined };
  }
  // A flag's value may be the same word as the path.
  const isPath = (word: string, index: number): boolean =>
    word === path && !readPlainly(args.toSpliced(index, 1)).flags._.includes(path);
  const rest = args.toSpliced(args.findIndex(isPath), 1).filter((arg) => arg !== "--");
  const naming = named === undefined ? [`--stdin-filepath=${path}`] : [];
  const spelt = rest.map(inKebabCase);
  return {
    args: [...spelt, ...naming],
    flags: { ...readPlainly(spelt).flags, ...flags },
    readsStdin: true,
    file: named ?? path,
  };
}
