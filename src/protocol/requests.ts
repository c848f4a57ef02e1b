// All that a client can ask of the daemon. Clients import types alone from this folder.
import * as v from "valibot";
import type { ErrorBody } from "../failure";
import { type PrivateResults, type Progress, privateCommands } from "./private";
import { type PublicResults, publicCommands } from "./public";
import { type VimResults, vimCommands } from "./vim";

export const requestSchema = v.variant("command", [
  ...publicCommands,
  ...vimCommands,
  ...privateCommands,
]);

export type Request = v.InferOutput<typeof requestSchema>;
export type Command = Request["command"];
export type RequestOf<C extends Command> = Extract<Request, { command: C }>;
export type Params<C extends Command> = Omit<RequestOf<C>, "v" | "id" | "command">;
export type Results = PublicResults & VimResults & PrivateResults;

/** A command line of ESLint, Prettier or xo. */
export type CommandLine = Omit<Params<"run">, "cwd" | "env" | "node" | "options">;

export type Reply =
  | { id: number; result: unknown }
  | { id: number; error: ErrorBody }
  /** The message had no readable id, and the connection is closing. */
  | { id: null; error: ErrorBody }
  | { id: number; progress: Progress }
  /** To subscribers: something on disk has changed that earlier answers depended on. */
  | { event: "changed"; notice?: string };
