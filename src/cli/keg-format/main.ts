// Stands in for prettier, prettierd and prettier_d.
import { dirname, relative, resolve } from "node:path";
import { Failure } from "../../failure";
import { EXIT, decode, readStdinBytes, runMain, warn } from "../../io";
import { bundledInstall } from "../../project/install";
import { whyNoStandIn } from "../../project/listed";
import type { Install, RunResult } from "../../protocol/private";
import { commonIndentation, dedent, indent } from "../../text/indentation";
import { type PrettierFlags, loggedFlags, withDebugLog } from "../../tools/prettier/log";
import { type Invocation, findLocal, finish, namesDescriptor, runCold, runWarm } from "../stand-in";
import { readCommand, splitWords } from "./arguments";

const DAEMON_COMMANDS = ["start", "stop", "restart", "status"] as const;

async function printDebugInfo({ version, directory, pnp, owner }: Install): Promise<number> {
  const keg = await import("../../../package.json");
  console.log(`keg-format ${keg.version}\nprettier version: ${version ?? "unknown"}`);
  console.log(`  Loaded from: ${directory ?? pnp}${owner ? "" : " (bundled)"}`);
  return EXIT.done;
}

async function askPrettier(args: string[], file?: string): Promise<PrettierFlags | undefined> {
  const install = findLocal("prettier", file && resolve(file)) ?? bundledInstall("prettier");
  const question = withDebugLog(args, "--version").filter((arg) => arg !== "--experimental-cli");
  // With a text, it does not wait behind a run over paths. The run itself gives any notice.
  const { output } = await runWarm({ program: "prettier", install, args: question, text: "" });
  return loggedFlags(output.map(({ text }) => text).join(""));
}

function givenIn(flags: PrettierFlags): Invocation["given"] {
  const { config, editorconfig, printWidth, tabWidth } = flags;
  const size = (value: unknown): number | undefined =>
    Number.isFinite(Number(value)) ? Number(value) : undefined;
  return { config, editorconfig, printWidth: size(printWidth), tabWidth: size(tabWidth) };
}

async function formatText(
  invocation: Invocation,
  input: Buffer,
  keepsIndentation: boolean,
  notify?: (notice: string) => void,
): Promise<RunResult> {
  const text = decode(input, invocation.file && relative(".", invocation.file));
  const indentation = keepsIndentation ? commonIndentation(text) : "";
  const { PRETTIERD_DEFAULT_CONFIG: config } = process.env;
  const result = await runWarm(
    {
      ...invocation,
      args: invocation.args.filter((arg) => arg !== "--experimental-cli"),
      file: invocation.file ?? resolve("stdin"),
      text: indentation ? dedent(text, indentation) : text,
      indentation,
      defaultConfig: config ? resolve(config) : undefined,
    },
    notify,
  );
  for (const part of result.output) {
    if (indentation && part.stream === "stdout") part.text = indent(part.text, indentation);
  }
  return result;
}

/** Vim puts a filter's stderr into the buffer too, whatever the exit code, so none is printed. */
async function printOrFallBack(formatted: Promise<RunResult>, input: Buffer): Promise<number> {
  const result = await formatted.catch(() => undefined);
  const output = result?.output.filter(({ stream }) => stream === "stdout") ?? [];
  // Prettier 1 and 2 give 0, and no text, when they find no parser.
  if (result?.code === 0 && output.length > 0) return finish({ output, code: EXIT.done });
  process.stdout.write(input);
  return EXIT.done;
}

runMain("keg-format", async (words) => {
  const command = DAEMON_COMMANDS.find((name) => name === words[0]?.replace("stop-local", "stop"));
  if (command) return (await import("../daemon-commands"))[command]([]);

  const { peers, args: rest } = splitWords(words);
  const saysStdin = peers.includes("--stdin");
  const { args, flags, readsStdin, file: name } = await readCommand(rest, saysStdin, askPrettier);
  const file = name ? resolve(name) : undefined;
  const local = findLocal("prettier", file);
  const install = local ?? bundledInstall("prettier");
  if (peers.includes("--debug-info")) return printDebugInfo(install);
  if (words.length === 1 && words[0] === "--version" && install.version) {
    console.log(install.version);
    return EXIT.done;
  }
  const fallsBack = peers.includes("--fallback");
  const isLocalOnly = peers.includes("--local-only") || process.env.PRETTIERD_LOCAL_PRETTIER_ONLY;
  const missing = !local && whyNoStandIn("prettier", file ? dirname(file) : process.cwd(), install);
  if (missing || (!local && isLocalOnly)) {
    if (!readsStdin || !(isLocalOnly || fallsBack)) {
      throw new Failure("request", missing || "The project has no Prettier of its own.");
    }
    process.stdout.write(await readStdinBytes(Infinity));
    return EXIT.done;
  }

  const invocation = { program: "prettier", install, args } as const;
  const keepsIndentation = peers.includes("--keep-indentation");
  // The experimental command does its work as it loads, so it can run only once in a process.
  const needsProcess =
    args.includes("--experimental-cli") ||
    process.env.PRETTIER_EXPERIMENTAL_CLI ||
    namesDescriptor(args);
  const altersText = readsStdin && (fallsBack || keepsIndentation);
  if (needsProcess && !altersText) return runCold(invocation);
  if (!readsStdin) return finish(await runWarm(invocation, warn));

  const input = await readStdinBytes(fallsBack ? Infinity : undefined);
  const piped = { ...invocation, file, given: givenIn(flags) };
  const result = formatText(piped, input, keepsIndentation, fallsBack ? undefined : warn);
  return fallsBack ? printOrFallBack(result, input) : finish(await result);
});
