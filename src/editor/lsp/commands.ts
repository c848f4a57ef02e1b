// Code actions for an editor that takes only commands. The command has the server send the edit.
import {
  type CodeAction,
  Command,
  type Connection,
  ErrorCodes,
  type ExecuteCommandParams,
  LSPErrorCodes,
  ResponseError,
  type WorkspaceEdit,
} from "vscode-languageserver";
import { digest } from "../../digest";
import type { Document } from "./document";
import type { Documents } from "./documents";

export const APPLY = "keg.apply";

interface Change {
  uri: string;
  /** The digest of the text that the edit is for. */
  expectedHash: string;
  edit?: WorkspaceEdit;
}

export function asCommand({ uri, sent }: Document, { title, edit }: CodeAction): Command {
  return Command.create(title, APPLY, { uri, expectedHash: digest(sent), edit } satisfies Change);
}

export async function runCommand(
  connection: Connection,
  documents: Documents,
  { command, arguments: args }: ExecuteCommandParams,
): Promise<null> {
  const change = args?.[0] as Change | undefined;
  if (command !== APPLY || !change?.edit) {
    throw new ResponseError(ErrorCodes.InvalidParams, "keg did not offer this command.");
  }
  const document = documents.get(change.uri);
  if (!document || digest(document.sent) !== change.expectedHash) {
    throw new ResponseError(LSPErrorCodes.ContentModified, "The text has changed.");
  }
  await connection.workspace.applyEdit(change.edit);
  return null;
}
