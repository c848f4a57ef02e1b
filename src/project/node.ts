// Which Node a name or a path stands for in a directory.
import { execFile } from "node:child_process";
import { delimiter, resolve } from "node:path";
import { Failure, headline } from "../failure";
import type { Environment } from "../protocol/public";
import { statOf } from "./directories";
import { versionNumber } from "./install";

export interface Node {
  /** The real program, behind all links and shims. */
  path: string;
  version: string;
  /** The flags and the variables that a shim has added on the way. */
  flags: string[];
  env: Environment;
}

const OLDEST = versionNumber("20.19");
const PREFIX = "keg-node ";
/** Any Node can run this. It exits, since a preload may have left something running. */
const DESCRIBE_ITSELF = `process.stdout.write("\\n${PREFIX}" + JSON.stringify({
  path: process.execPath, version: process.versions.node, env: process.env,
  flags: process.execArgv.slice(0, -2) }) + "\\n",
  function () { process.exit(); })`;

export function isSupported({ version }: Node): boolean {
  return versionNumber(version) >= OLDEST;
}

function isExecutable(path: string): boolean {
  const stats = statOf(path);
  return stats !== undefined && stats.isFile() && (stats.mode & 0o111) !== 0;
}

/** As a shell in that directory would find it, but with none of the shell's memory. */
export function findProgram(name: string, directory: string, env: Environment): string | undefined {
  const entries = name.includes("/") ? [""] : env.PATH ? env.PATH.split(delimiter) : [];
  for (const entry of entries) {
    const path = resolve(directory, entry, name);
    if (isExecutable(path)) return path;
  }
  return undefined;
}

/** Only a shim itself knows which Node it picks, so it is run. */
export function askNode(
  program: string,
  cwd: string,
  callerEnv: Environment,
  timeout: number,
): Promise<Node> {
  const env: Environment = { ...callerEnv, PWD: cwd };
  const options = { cwd, env, timeout, killSignal: "SIGKILL" } as const;
  return new Promise((resolve, reject) => {
    const child = execFile(program, ["-e", DESCRIBE_ITSELF], options, (error, stdout, stderr) => {
      const line = stdout.split("\n").find((each) => each.startsWith(PREFIX));
      if (line === undefined) {
        const ending = error?.signal ?? error?.code ?? 0;
        const reason = error?.killed
          ? `it gave no answer in ${timeout / 1000} s (KEG_TIMEOUT).`
          : headline(stderr) || `it ended with ${ending}, and did not answer as Node does.`;
        return reject(new Failure("tool", `${program} fails in ${cwd}: ${reason}`, stderr));
      }
      const node = JSON.parse(line.slice(PREFIX.length)) as Node;
      const changed = Object.entries(node.env).filter(([name, value]) => env[name] !== value);
      resolve({ ...node, env: Object.fromEntries(changed) });
    });
    // A shim may ask whether to install a version.
    child.stdin?.end();
  });
}
