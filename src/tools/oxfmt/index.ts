// oxfmt, through its language server.
import { resolve } from "node:path";
import type { TextEdit } from "vscode-languageserver";
import { messageOf } from "../../failure";
import { upwards } from "../../project/directories";
import { scriptCalls } from "../../project/scripts";
import type { Served } from "../../project/target";
import type { TextResult } from "../../protocol/public";
import type { EditorSpec } from "../../protocol/worker";
import { ServerDocument } from "../../servers/document";
import type { Server, ServerKind } from "../../servers/server";
import { failureOf, runCommand } from "../../servers/tool-process";
import { type Context, useServer } from "../context";
import { LOGS_WARNINGS, initialize, warningOf, whileOpen } from "../oxc";
import { valuesOf } from "../script-flags";
import { type Survey, surveying } from "../surveys";
import type { Formatter, Tool } from "../tool";
import { FLAGS, findOxfmt } from "./find";

const NOT_COVERED = "oxfmt ignores it, or does not format this kind of file.";
const NO_RANGES = "oxfmt cannot format a range.";
/** No language keeps these at the end of a file. */
const BLANK_LINES = "\n\n\n";

const SERVER: ServerKind = {
  args: ["--lsp"],
  env: LOGS_WARNINGS,
  setupFiles: /^(\.oxfmtrc|oxfmt\.config)/,
  initialize(server) {
    const flags = valuesOf(server.spec.flags, FLAGS);
    return initialize(server, {
      "fmt.configPath": flags.config,
      "fmt.disableNestedConfig": flags["disable-nested-config"],
    });
  },
};

/** The server gives no edits for a text that is formatted, is ignored or does not parse. */
async function editsFor(server: Server, document: ServerDocument): Promise<TextEdit[]> {
  const params = {
    textDocument: { uri: document.uri },
    options: { tabSize: 2, insertSpaces: true },
  };
  const ask = (): Promise<TextEdit[] | null> => server.ask("textDocument/formatting", params);
  return (await whileOpen(server, document, ask)) ?? [];
}

async function wouldChange(server: Server, file: string, text: string): Promise<boolean> {
  return (await editsFor(server, new ServerDocument("oxfmt", file, text))).length > 0;
}

/** The command says what the server does not: why a config or a text is at fault. */
async function formatByCommand(context: Context, target: Served, text: string): Promise<string> {
  const { spec, file } = target;
  const args = [...spec.flags, `--stdin-filepath=${file}`];
  const { code, stdout, stderr } = await runCommand(context, spec, args, text);
  if (code === 0) return stdout;
  // A text's fault has a place in it, and one in a config may have a place there.
  const [, line, column] = /:(\d+):(\d+)\]|\((\d+):(\d+)\)/.exec(stderr)?.filter(Boolean) ?? [];
  const isOfText = !/config/i.test(stderr.split("\n")[0] ?? "");
  const failure = failureOf(
    isOfText ? "syntax" : "tool",
    spec,
    stderr.replace(/(file|configuration)\.\n/, "$1:\n"),
  );
  throw isOfText && line ? failure.at({ line: Number(line), column: Number(column) }) : failure;
}

const format: Formatter["format"] = (context, target, { text }, range) =>
  useServer(context, target, SERVER, async (server): Promise<TextResult> => {
    const { file } = target;
    const document = new ServerDocument("oxfmt", file, text);
    const edits = range ? [] : await editsFor(server, document);
    const isFine = edits.length > 0 || (await wouldChange(server, file, text + BLANK_LINES));
    const hasWarned = (await warningOf(server)) !== undefined;
    if (!isFine && !hasWarned && !(await wouldChange(server, file, BLANK_LINES)))
      return { text, notes: [NOT_COVERED] };
    if (range) return { text, notes: [NO_RANGES], miss: NO_RANGES };
    if (isFine && !hasWarned && document.canPlaceEdits)
      return { text: document.apply(edits), notes: [] };
    return { text: await formatByCommand(context, target, text), notes: [] };
  }).catch((error: unknown) => {
    // In a directory, the command passes over a language that the config has not turned on.
    if (!messageOf(error).includes("plugin is not enabled")) throw error;
    return { text, notes: [NOT_COVERED] };
  });

async function survey(context: Context, spec: EditorSpec, paths: string[]): Promise<Survey> {
  const args = [...spec.flags, "--list-different", "--no-error-on-unmatched-pattern", ...paths];
  const { code, stdout, stderr } = await runCommand(context, spec, args);
  // A file that does not parse is named too, so that its format fails and says why.
  const unparsed = Array.from(stderr.matchAll(/\[(.+?)(?::\d+:\d+)?\]$/gm), ([, name]) => name);
  const names = [...stdout.split("\n"), ...unparsed].flatMap((name) => name || []);
  if (code !== 0 && names.length === 0) throw failureOf("tool", spec, stderr);
  return { files: [...new Set(names.map((name) => resolve(spec.cwd, name)))], total: names.length };
}

export const oxfmt: Tool = {
  id: "oxfmt",
  name: "oxfmt",
  options: {},
  setupFiles: [".oxfmtrc*", "oxfmt.config.*"],
  server: SERVER,
  find: findOxfmt,
  async whyNotCovered(context, target) {
    const { notes } = await format(context, target, { text: BLANK_LINES });
    return notes[0] ? { skipped: notes[0] } : undefined;
  },
  formatter: {
    format,
    filesIn: surveying({ find: findOxfmt, survey }).filesIn,
    isInScripts: ({ spec }) => scriptCalls("oxfmt", upwards(spec.cwd)).length > 0 || undefined,
  },
};
