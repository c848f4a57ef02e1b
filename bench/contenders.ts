// Each way to lint and fix, in a Vim and a copy of the project of its own.
import { fork } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { ALE_DIR, Editor, quote } from "../test/support/editor";
import { ROOT, run } from "../test/support/project";
import { processesWith } from "./machine";
import { PACKAGES, createWorkspace } from "./workloads";

export const bin = (name) => join(PACKAGES, ".bin", name);
const executable = (tool, name) => [
  `let g:ale_javascript_${tool}_executable = ${quote(bin(name))}`,
  `let g:ale_javascript_${tool}_use_global = 1`,
];

const kegIn = (directory) => ({
  plugins: [ALE_DIR, directory],
  vimrc: ["let b = ['keg']", "let g:ale_fixers = {'*': ['keg']}"],
  stops: [join(directory, "bin/keg")],
});

export const SETUPS = {
  keg: kegIn(ROOT),
  baseline: kegIn(process.env.KEG_BASELINE ?? ROOT),
  daemons: {
    plugins: [ALE_DIR],
    vimrc: [
      "let b = ['eslint']",
      ...executable("eslint", "eslint_d"),
      // ALE has no fixer for prettierd.
      `let g:ale_fixers = {'*': ['eslint', {_ -> {'command': ${quote(`${bin("prettierd")} %s`)}}}]}`,
    ],
    stops: [bin("eslint_d"), bin("prettierd")],
  },
  stock: {
    plugins: [ALE_DIR],
    vimrc: [
      "let b = ['eslint']",
      ...executable("eslint", "eslint"),
      ...executable("prettier", "prettier"),
      "let g:ale_fixers = {'*': ['eslint', 'prettier']}",
    ],
    stops: [],
  },
};

export class Contender {
  constructor(name, workload, text) {
    this.name = name;
    this.setup = SETUPS[name];
    this.file = workload.file;
    this.project = createWorkspace(workload, text);
    this.project.env.BENCH_SOCKET = join(this.project.base, "bench.sock");
    this.server = createServer((socket) => (this.reports = createInterface(socket)));
    this.server.listen(this.project.env.BENCH_SOCKET);
  }

  /** A new Vim, with no daemon behind it. */
  async restart(more = []) {
    await this.vim?.close();
    await this.stopDaemons();
    const vimrc = [
      ...this.setup.vimrc,
      "let g:ale_linters = {'javascript': b, 'typescript': b}",
      "let g:ale_fix_on_save = 1",
      ...more,
      `source ${join(__dirname, "measure.vim")}`,
    ];
    this.vim = await Editor.open(this.project, "vim", { plugins: this.setup.plugins, vimrc });
  }

  async stopDaemons() {
    const { root: cwd, env } = this.project;
    for (const program of this.setup.stops) await run(program, ["stop"], { cwd, env });
  }

  /** Calls one of measure.vim's functions from the command line, and gives its report. */
  async measure(name, argument, justBefore = () => {}) {
    await this.vim.eval(`execute('let g:argument = ' . ${quote(JSON.stringify(argument))})`);
    const report = once(this.reports, "line", { signal: AbortSignal.timeout(600_000) });
    // Not by tmux, whose own process would still be at work as the clock starts.
    await this.vim.eval(
      `timer_start(30, {_ -> feedkeys(":call Bench${name}(g:argument)\\r", 't')})`,
    );
    justBefore();
    return JSON.parse((await report)[0]);
  }

  /** The daemons, their workers and whatever else outlasts a request. */
  daemons() {
    const { BENCH_SOCKET } = this.project.env;
    return processesWith(`BENCH_SOCKET=${BENCH_SOCKET}`).filter(
      ({ command }) => !/^tmux|vimrc-\d/.test(command),
    );
  }

  async dispose() {
    await this.vim?.close();
    await this.stopDaemons();
    this.server.close();
    await this.project.dispose();
  }
}

export class Floor {
  constructor(workload) {
    this.file = workload.file;
    this.project = createWorkspace(workload);
    const { root: cwd, env } = this.project;
    this.child = fork(join(__dirname, "floor-process.js"), { cwd, env, execArgv: [] });
  }

  async measure(task, text) {
    this.child.send({ task, file: this.file, text });
    return (await once(this.child, "message"))[0];
  }

  /** The workload's file as a team that uses both tools would keep it. */
  async tidyText() {
    return (await this.measure("save", this.project.read(this.file))).answer;
  }

  async dispose() {
    this.child.kill();
    await this.project.dispose();
  }
}
