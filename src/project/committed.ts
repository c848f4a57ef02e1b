// What a file was in git's last commit.
import { isUtf8 } from "node:buffer";
import { execFile } from "node:child_process";
import { relative } from "node:path";
import { Failure, codeOf, headline } from "../failure";
import type { Environment } from "../protocol/public";
import { MAX_INPUT_BYTES } from "../wire";
import { exists, realPath } from "./directories";
import { withinRepository } from "./ignore-files";

interface Caller {
  env: Environment;
  signal: AbortSignal;
}

const TIMEOUT = 10_000;

function git(cwd: string, { env, signal }: Caller, args: string[], input = ""): Promise<Buffer> {
  const limits = { timeout: TIMEOUT, maxBuffer: 2 * MAX_INPUT_BYTES };
  return new Promise((resolve, reject) => {
    const options = { cwd, env, signal, encoding: "buffer", ...limits } as const;
    const child = execFile("git", args, options, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const cause =
        codeOf(error) === "ENOENT" ? "git is not installed." : String(stderr) || error.message;
      const message = `Its changed lines are not known: ${headline(cause)}`;
      reject(new Failure(signal.aborted ? "cancelled" : "request", message));
    });
    child.stdin?.on("error", () => {}).end(input);
  });
}

/** In this form, a name that is missing is no error, and so differs from a failure of git's. */
async function blobOf(root: string, caller: Caller, name: string): Promise<Buffer | undefined> {
  const output = await git(root, caller, ["cat-file", "--batch"], `${name}\n`);
  const start = output.indexOf("\n") + 1;
  const isFound = /^\w+ (blob|commit) \d+\n$/.test(output.toString("utf8", 0, start));
  return isFound ? output.subarray(start, -1) : undefined;
}

async function beforeRename(
  root: string,
  caller: Caller,
  name: string,
): Promise<Buffer | undefined> {
  if (!(await blobOf(root, caller, "HEAD"))) return undefined;
  const args = ["diff-index", "--cached", "-M", "--diff-filter=R", "--name-status", "-z", "HEAD"];
  // Each rename has three fields: its status, the old name and the new one.
  const fields = String(await git(root, caller, args)).split("\0");
  const index = fields.findIndex((field, index) => index % 3 === 2 && field === name);
  return index < 0 ? undefined : blobOf(root, caller, `HEAD:${fields[index - 1]}`);
}

/** Gives nothing for a file that is new, or is in no repository. It follows `git mv`. */
export async function committedText(file: string, caller: Caller): Promise<string | undefined> {
  const path = realPath(file);
  const root = withinRepository(path).at(-1) ?? "/";
  if (!exists(`${root}/.git`)) return undefined;
  const name = relative(root, path);
  const blob =
    (await blobOf(root, caller, `HEAD:${name}`)) ?? (await beforeRename(root, caller, name));
  return blob?.toString(isUtf8(blob) ? "utf8" : "latin1");
}
