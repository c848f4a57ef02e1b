import { version } from "../../package.json";
import { Failure } from "../failure";
import { EXIT, runMain } from "../io";
import { cache, doctor, log, restart, start, status, stop } from "./daemon-commands";
import { hello, logMisses, relay, writeFixes } from "./vim-commands";
import { ast, query, scaffold } from "./workbench";

const USAGE = `Usage: keg COMMAND

  start | stop | restart              The daemon. It also starts on demand.
  status [--json]                     Its process, socket and workers, and the size of the cache.
  log                                 What it has done lately.
  cache clear                         Forget all stored answers.
  doctor [FILE]                       What serves a file, and why.
  ast FILE [--at LINE:COL] [--json]   The tree that a file's rules see.
  query SELECTOR PATH...              Search by ESLint's selectors.
  new-rule NAME                       Scaffold a local rule and its test.`;

function print(text: string): number {
  console.log(text);
  return EXIT.done;
}

const commands = new Map<string, (args: string[]) => number | Promise<number>>([
  ["start", start],
  ["stop", stop],
  ["restart", restart],
  ["status", status],
  ["log", log],
  ["cache", cache],
  ["doctor", doctor],
  ["ast", ast],
  ["query", query],
  ["new-rule", scaffold],
  ["vim-hello", hello],
  ["vim-missed", logMisses],
  ["vim-relay", relay],
  ["vim-write", writeFixes],
  ["--help", () => print(USAGE)],
  ["-h", () => print(USAGE)],
  ["--version", () => print(version)],
]);

runMain("keg", async ([name, ...args]) => {
  const command = commands.get(name ?? "");
  if (command) return command(args);
  throw new Failure("request", name ? `Unknown command: ${name}` : "No command given.", USAGE);
});
