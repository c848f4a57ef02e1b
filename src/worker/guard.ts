// Keeps a thread from loading what belongs to a stranger. The daemon checks the config and the
// install that it finds; only here is it known what those go on to load.
import { basename, dirname } from "node:path";
import vm from "node:vm";
import { setEnvironmentData } from "node:worker_threads";
import { Failure } from "../failure";
import { bypassingHooks, observeFileSystem, toPath } from "../hooks/file-system";
import { aroundLoad } from "../hooks/modules";
import { listenTo } from "../hooks/threads";
import { beforeCall } from "../hooks/wrap";
import { readManifest } from "../project/directories";
import { whyRefused } from "../project/trust";
import type { Trust } from "../protocol/worker";

/** The name under which other threads find what is trusted, and report a refusal. */
export const TRUST = "keg-trust";

/** Nothing in these can name code to run. */
const INERT = /\.(vue|svelte|astro|md|css|editorconfig|\w*ignore)$/;

function isInert(path: string): boolean {
  if (basename(path) !== "package.json") return INERT.test(path);
  const { eslintConfig, prettier, stylelint, xo } = readManifest(dirname(path)) ?? {};
  return !eslintConfig && !prettier && !stylelint && !xo;
}

/**
 * While `isLoading`, any file that is read may be run. At other times it is a source, unless it is
 * compiled. `onRefused` is told as well as the reader, which may swallow the error.
 */
export function guard(
  trust: Trust,
  isLoading: () => boolean,
  onRefused: (reason: string) => void,
): void {
  function check(path: string): void {
    const reason = whyRefused(path, trust);
    if (reason === undefined) return;
    onRefused(reason);
    throw new Error(reason);
  }
  const checkQuietly = (path: string): void => bypassingHooks(() => check(path));

  observeFileSystem(({ name, path }) => {
    if (name === "readFile" && path && isLoading() && !isInert(path)) check(path);
  });
  // An addon is not read first, and Node takes any name that it does not know for JavaScript.
  aroundLoad((load, _module, file) => (/\.[cm]?js$/.test(file) || checkQuietly(file), load()));
  // jiti and its like compile what they have read by themselves.
  beforeCall(vm, "runInThisContext", (_code, options) => {
    const path = toPath((options as { filename?: string } | undefined)?.filename ?? options);
    if (path) checkQuietly(path);
  });
}

/** Guards all threads. Gives a function that tells of the first refusal in any of them. */
export function guardWorker(trust: Trust, isLoading: () => boolean): () => Failure | undefined {
  let refusal: Failure | undefined;
  const refuse = (reason: string): void => void (refusal ??= new Failure("untrusted", reason));
  const drainThreads = listenTo(TRUST, refuse);
  setEnvironmentData(TRUST, trust);
  guard(trust, isLoading, refuse);
  return () => (drainThreads(), refusal);
}
