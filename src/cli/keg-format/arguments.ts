// Turns the command lines of prettierd and prettier_d into Prettier's.
import { fstatSync, statSync } from "node:fs";
import { isatty } from "node:tty";
import { exists } from "../../project/directories";
import { valuesOf, withFlags } from "../../text/arguments";

export interface FormatCommand {
  /** For Prettier's own command. */
  args: string[];
  readsStdin: boolean;
  /** The file that the piped text stands for, or else the only path. */
  file?: string;
}

const PEERS_FLAG =
  /^--(stdin|fallback|json|local-only|pkg-conf|keep-indentation|format|debug-info)$/;
const TAKES_VALUE =
  /^--(config(-precedence)?|(ignore|find-config)-path|plugin(-search-dir)?|stdin-filepath|file-info|cache-(location|strategy)|log-?level|parser|.*-(width|start|end|offset|wrap|comma|parens|props|line-ending|of-line|sensitivity|formatting))$/;
const ANSWERS_A_QUESTION = /^(-[hv]|--(help|version|support-info|find-config-path|file-info))(=|$)/;
/** Hooks run these with their own stdin left open, so waiting for text would hang them. */
const WORKS_ON_DISK = /^(-[wcl]+|--(write|check|list-different|debug-check|cache))$/;

/** Only Prettier knows a plugin's flags, so the word after one is judged by its looks. */
function isPath(args: string[], index: number): boolean {
  const [word = "", before = ""] = [args[index], args[index - 1]];
  if (args.slice(0, index).includes("--")) return true;
  if (word.startsWith("-")) return false;
  if (!before.startsWith("-") || /=|^--no-/.test(before)) return true;
  return !TAKES_VALUE.test(before) && (/[./*]/.test(word) || exists(word));
}

function isOneFile(path: string): boolean {
  return exists(path) ? !statSync(path).isDirectory() : !/[*{]/.test(path);
}

/** A terminal and /dev/null are devices. */
function isPiped(): boolean {
  return !fstatSync(0).isCharacterDevice();
}

/** prettierd also takes options as the API spells them. */
function inKebabCase(arg: string): string {
  return arg.replace(/^--[^=]+/, (flag) => flag.replace(/[A-Z]/g, "-$&").toLowerCase());
}

export function readCommand(words: string[]): FormatCommand {
  const saysStdin = words.includes("--stdin");
  let args = words.filter((word) => !PEERS_FLAG.test(word));
  if (words.includes("--json")) args = withFlags(args, "--parser=json");
  const paths = args.filter((_arg, index) => isPath(args, index));
  const path = paths.length === 1 ? paths[0] : undefined;
  const named = valuesOf(args, "--stdin-filepath").at(-1);
  if (args.some((arg) => ANSWERS_A_QUESTION.test(arg))) return { args, readsStdin: false };

  if (paths.length === 0) {
    const readsStdin = saysStdin || named !== undefined || !isatty(0);
    if (named !== undefined || !saysStdin || valuesOf(args, "--parser").length > 0) {
      return { args, readsStdin, file: named };
    }
    // prettier_d takes a text without a name for JavaScript.
    return { args: withFlags(args, "--stdin-filepath=stdin.js"), readsStdin, file: "stdin.js" };
  }

  const isOnDisk = args.some((arg) => WORKS_ON_DISK.test(arg));
  if (path === undefined || !(saysStdin || (!isOnDisk && isOneFile(path) && isPiped()))) {
    return { args, readsStdin: false, file: path };
  }
  const flags = args.filter((arg, index) => arg !== "--" && !isPath(args, index)).map(inKebabCase);
  const naming = named === undefined ? [`--stdin-filepath=${path}`] : [];
  return { args: [...flags, ...naming], readsStdin: true, file: named ?? path };
}
