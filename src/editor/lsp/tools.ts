// The language server reaches the tools through the daemon.
import type { Connection } from "../../client/connection";
import { againIfStopped, ask, caller, connect } from "../../client/daemon";
import type { Progress } from "../../protocol/private";
import type { Options } from "../../protocol/public";
import type { Command, Params, Results } from "../../protocol/requests";
import { TOOL_OPTIONS } from "../../tools";
import type { Document } from "./document";

const OPTION_NAMES = [
  "noFix",
  "saveOnly",
  "severity",
  "showSuppressed",
  "tools",
  ...Object.keys(TOOL_OPTIONS),
];

/** The daemon checks the values, and its complaint reaches the user like any broken setup. */
export function optionsIn(settings: unknown): Options {
  return Object.fromEntries(
    Object.entries(settings ?? {}).filter(
      ([name, value]) => OPTION_NAMES.includes(name) && value !== null && value !== "",
    ),
  );
}

export class Tools {
  options: Options = {};
  /** If set, it is called when earlier answers may no longer hold. */
  onChanged?: (notice?: string) => void;
  /** Set when a lint meets a broken setup. */
  hasFailed = false;

  readonly #caller = caller();
  readonly #openFiles = new Set<string>();
  #connection?: Connection;
  #subscription?: Promise<void>;
  #wasSubscribed = false;

  ask<C extends "lint" | "fix" | "format">(
    command: C,
    { file, language, text }: Document,
    signal: AbortSignal,
    more: Partial<Params<C>> = {},
    onProgress?: (progress: Progress) => void,
  ): Promise<Results[C]> {
    return this.send(command, { file, language, text, ...more } as Params<C>, signal, onProgress);
  }

  async send<C extends Command>(
    command: C,
    own: Params<C>,
    signal: AbortSignal,
    onProgress?: (progress: Progress) => void,
  ): Promise<Results[C]> {
    const params = { ...this.#caller, options: this.options, ...own };
    const attempt = async (): Promise<Results[C]> => {
      await this.#subscribe();
      return ask(command, params, { signal, onProgress });
    };
    const result = await againIfStopped(attempt, signal);
    // The answer may have come from a newer daemon than the one subscribed to.
    void this.#subscribe();
    return result;
  }

  /** The daemon keeps the workers of the files that are open. */
  setOpen(file: string, isOpen: boolean): void {
    this.#openFiles[isOpen ? "add" : "delete"](file);
    this.#connection?.request("open", { file, isOpen }).catch(() => {});
  }

  /** Only a request renews the subscription, so a daemon that has idled out stays away. */
  async #subscribe(): Promise<void> {
    if (!this.onChanged) return;
    // The request itself reports why the daemon cannot be reached.
    await (this.#subscription ??= this.#listen().catch(() => (this.#subscription = undefined)));
  }

  async #listen(): Promise<void> {
    const connection = await connect();
    connection.onChanged = this.onChanged;
    void connection.closed.then(() => (this.#subscription = undefined));
    await connection.request("subscribe", {});
    this.#connection = connection;
    for (const file of this.#openFiles) this.setOpen(file, true);
    // Changes between two daemons were missed, and the new one watches only what it has linted.
    if (this.#wasSubscribed) this.onChanged?.();
    this.#wasSubscribed = true;
  }
}
