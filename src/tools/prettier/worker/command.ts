// Runs Prettier's command, for keg-format.
import { digest } from "../../../digest";
import type { InputKind } from "../../../freshness/inputs";
import { callingFiles } from "../../../hooks/call-stack";
import { bypassingHooks } from "../../../hooks/file-system";
import type { CommandLine } from "../../../protocol/requests";
import type { CallArgs, CallResult } from "../../../protocol/worker";
import { CommandService } from "../../../worker/command/service";
import type { Print } from "../../../worker/command/streams";
import type { WorkerContext } from "../../../worker/context";
import { prettierArguments } from "./command-flags";
import { ifAllowed } from "../../../worker/plugins";
import { storeFormats } from "./stored-formats";

/** Prettier 1 is all in its script, which each run evaluates with empty caches. */
const READERS = /^\/(internal\/(legacy-)?cli\.mjs|cli\.js|bin-prettier\.js)$/;
/** With these, Prettier prints the names of files and not their text. */
const PRINTS_NAMES = /^(--check|--list-different|--write|-u?[clw]u?)$/;
/** These may turn one of those off, or have the output depend on a cache of the user's own. */
const UNREPEATABLE = /^(--no-(check|list-different|write)|--|--cache.*|(.*=)?(false|debug))$/;

export class PrettierCommand extends CommandService {
  constructor(context: WorkerContext) {
    super(context);
    // What reaches a worker is for the command that can run more than once.
    bypassingHooks(() => delete process.env.PRETTIER_EXPERIMENTAL_CLI);
    if (context.spec.purpose === "paths") storeFormats(context);
  }

  override run(line: CallArgs<"run">): Promise<CallResult<"run">> {
    const { spec, freshness } = this.context;
    const work = async (): Promise<CallResult<"run">> => {
      // The directory may have been removed and made again.
      process.chdir(spec.cwd);
      return super.run({ ...line, args: await prettierArguments(spec, line) });
    };
    return ifAllowed(freshness, work, { declined: "worker" });
  }

  /** A config prints as it loads, and Prettier warns of an option once, so only a new worker does again. */
  protected override onPrint({ text }: Print, isByTool: () => boolean): void {
    if (text.includes(" is deprecated") || !isByTool())
      this.context.store.printed.add(digest(text));
  }

  /** Any other reader counts as setup, which costs time and is never wrong. */
  protected isInputOfRun(kind: InputKind, path: string): boolean {
    const [reader = ""] = callingFiles(1);
    if (!reader.startsWith(`${this.directory}/`) || path.includes("/node_modules")) return false;
    return kind === "listing" || READERS.test(reader.slice(this.directory.length));
  }

  protected readonly isRepeatable = ({ args }: CommandLine): boolean =>
    args.some((arg) => PRINTS_NAMES.test(arg)) && !args.some((arg) => UNREPEATABLE.test(arg));
}
