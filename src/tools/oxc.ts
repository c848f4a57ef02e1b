// What oxlint and oxfmt have in common: they find their configs alike, and share the code of their
// language server.
import { dirname } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { findNearest } from "../project/directories";
import type { ScriptCall } from "../project/scripts";
import type { Usage } from "../project/usage";
import type { ServerDocument } from "../servers/document";
import type { Server } from "../servers/server";

/** With a broken config the server goes on with the defaults. All versions say so in this log. */
export const LOGS_WARNINGS = { OXC_LOG: "warn" };
const WARNING = /^\S+Z +(?:WARN|ERROR) +(?:\S+ )*?\w+::\S+ ([^]*?)(?=\n\S+Z |$(?![^]))/m;

/** The command runs where a script calls it, or else beside the outermost config. */
export function workingDirectory(
  { install, directories }: Usage,
  call: ScriptCall | undefined,
  configNames: string[],
): string {
  if (call) return call.directory;
  const outermost = findNearest(directories.toReversed(), configNames);
  return outermost ? dirname(outermost) : (install.owner ?? "/");
}

export function initialize(server: Server, options: object): Promise<void> {
  // With these it gives diagnostics when it is asked for them.
  const capabilities = {
    textDocument: { diagnostic: {} },
    workspace: { diagnostics: { refreshSupport: true } },
  };
  return server.initialize(capabilities, (workspaceUri) => [{ workspaceUri, options }]);
}

/** Without a language, the server goes by the file's name, as the command does. */
export async function whileOpen<T>(
  server: Server,
  { uri, text }: ServerDocument,
  work: () => Promise<T>,
): Promise<T> {
  const textDocument = { uri, languageId: "", version: 1, text };
  await server.tell("textDocument/didOpen", { textDocument });
  const result = await work();
  await server.tell("textDocument/didClose", { textDocument: { uri } });
  return result;
}

/** The first warning that the server has logged, up to its last reply. */
export async function warningOf(server: Server): Promise<string | undefined> {
  // It wrote the log before the reply, but to another pipe.
  await nextTurn();
  return WARNING.exec(server.process.stderr)?.[1];
}
