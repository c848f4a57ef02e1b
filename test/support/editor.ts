// A real Vim or Neovim in a real terminal, with ALE and keg. Keys are typed through tmux, and
// questions are asked over a socket, so that asking disturbs nothing.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { describe } from "node:test";
import { ROOT, isRunning, waitFor } from "./project";
import { fullTier } from "./tiers";

export const EDITORS = (process.env.EDITORS ?? "vim nvim").split(" ");
export const ALE_DIR = process.env.ALE_DIR ?? "/usr/share/vim-ale";
const FUGITIVE_DIR = process.env.FUGITIVE_DIR ?? "/usr/share/vim-fugitive";
export const FIX_ON_SAVE = ["let g:ale_fixers = {'*': ['keg']}", "let g:ale_fix_on_save = 1"];

export const quote = (text) => `'${text.replaceAll("'", "''")}'`;

/** The first tier runs these tests in the first editor, and the full tier in all. */
export const inEachEditor = (define) =>
  EDITORS.forEach((editor) =>
    describe(editor, fullTier({ except: editor === EDITORS[0] }), () => define(editor)),
  );

/** For what differs most between the editors. */
export const alwaysInEachEditor = (define) =>
  EDITORS.forEach((editor) => describe(editor, () => define(editor)));

let lastId = 0;

/**
 * Writes a vimrc that loads `plugins`, in that order, and gives the editor's arguments for it.
 * An editor that `isLivedIn` has ALE's default linters, fugitive, and swap, backup and undo files.
 */
export function editorArguments(project, { plugins = [ALE_DIR, ROOT], vimrc = [], isLivedIn }) {
  if (isLivedIn) plugins = [...plugins, FUGITIVE_DIR];
  const path = join(project.base, `vimrc-${++lastId}`);
  const directories = plugins.map((each) => each.replace(/[\\,]/g, "\\$&")).join(",");
  const lines = [
    "set nocompatible noswapfile nomore hidden ttimeout ttimeoutlen=5 packpath=$VIMRUNTIME",
    `let &runtimepath = ${quote(directories)} . ',' . &runtimepath`,
    "filetype plugin on",
    // On a busy machine a cold start can outlast keg's own limit.
    "let g:keg_private_longest_wait = 600000",
    isLivedIn
      ? "set swapfile directory=. backup backupdir=. backupskip= undofile undodir=. autoread"
      : // ALE's other linters would only look for their programs.
        "let g:ale_linters_ignore = ['tsserver', 'standard', 'jshint', 'deno', 'biome', 'flow']",
    ...vimrc,
  ];
  fs.writeFileSync(path, lines.join("\n") + "\n");
  return ["-u", path, "-i", "NONE"];
}

export class Editor {
  #answers = [];
  #batches = 0;

  /** Options: `files`, `vimrc`, `plugins`, `cwd`, `env`, `columns`, `rows` and `isLivedIn`. */
  static async open(project, program, options = {}) {
    const editor = new Editor();
    await editor.#start(project, program, options);
    return editor;
  }

  async #start(
    project,
    program,
    { files = [], cwd = ".", env, columns = 100, rows = 30, ...rest },
  ) {
    const stem = join(project.base, `editor-${++lastId}`);
    this.stem = stem;
    // A killed editor leaves its temporary files behind.
    this.env = { ...project.env, TMPDIR: project.base, ...env };
    const server = createServer().listen(`${stem}.sock`);
    project.cleanups.push(() => (server.close(), this.close()));

    const vimrc = [`source ${join(__dirname, "remote.vim")}`, ...(rest.vimrc ?? [])];
    const command = [program, ...editorArguments(project, { ...rest, vimrc }), "--", ...files];
    const script =
      'cd "$1" && shift && "$@"; echo $? > "$EDITOR_STEM.tmp"; mv "$EDITOR_STEM.tmp" "$EDITOR_STEM.exit"; read line';
    this.env.EDITOR_STEM = stem;
    const size = ["-x", String(columns), "-y", String(rows)];
    this.#tmux(
      "new-session",
      "-d",
      ...size,
      "/bin/sh",
      "-c",
      script,
      "sh",
      project.path(cwd),
      ...command,
    );

    let socket;
    server.once("connection", (connection) => (socket = connection));
    await this.until(() => socket, "the editor to start");
    this.socket = socket.on("error", () => {});
    createInterface(socket)
      .on("line", (line) => this.#answers.shift().push(JSON.parse(line)))
      .on("error", () => {});
    this.pid = await this.eval("getpid()");
  }

  #tmux(...args) {
    const options = { env: this.env, encoding: "utf8" };
    return execFileSync(
      "tmux",
      ["-u", "-f", "/dev/null", "-S", `${this.stem}.tmux`, ...args],
      options,
    );
  }

  screen(...flags) {
    return this.#tmux("capture-pane", "-p", ...flags);
  }

  /** Types keys; `\r` is Enter and `\x1b` Escape. */
  type(keys) {
    this.#tmux("send-keys", "-H", ...Array.from(Buffer.from(keys), (byte) => byte.toString(16)));
  }

  /** Waits for a function, or for a Vim expression, to be true. */
  async until(condition, what = String(condition)) {
    try {
      return await waitFor(
        typeof condition === "string" ? () => this.eval(condition) : condition,
        what,
      );
    } catch (error) {
      throw new Error(`${error.message}\n${this.screen()}`, { cause: error });
    }
  }

  async eval(expression) {
    const answer = [];
    this.#answers.push(answer);
    this.socket.write(JSON.stringify(expression) + "\n");
    await this.until(() => answer.length > 0, `an answer to ${expression}`);
    if ("error" in answer[0]) throw new Error(`${expression}: ${answer[0].error}`);
    return answer[0].value;
  }

  /** Types keys, and waits until the editor has dealt with them. They must end in Normal mode. */
  async keys(keys) {
    this.type(`${keys}\x1f`);
    await this.until(`g:batches_of_keys == ${++this.#batches}`, JSON.stringify(keys));
  }

  /** Types a command line. */
  command(line) {
    return this.keys(`:${line}\r`);
  }

  lines(buffer = "%") {
    return this.eval(`getbufline(${quote(buffer)}, 1, '$')`);
  }

  /** ALE's problems in the current buffer, once it has been linted and ALE is at rest. */
  async problems() {
    await this.until("get(b:, 'ale_linted') && !ale#engine#IsCheckingBuffer(bufnr(''))");
    return this.eval("ale#engine#GetLoclist(bufnr(''))");
  }

  /** Waits until the current buffer's problems are of exactly these rules. */
  untilRules(rules) {
    const codes = "map(copy(ale#engine#GetLoclist(bufnr(''))), 'get(v:val, \"code\", v:val.text)')";
    return this.until(`get(b:, 'ale_linted') && ${codes} ==# ${JSON.stringify(rules)}`);
  }

  untilFixed() {
    return this.until("empty(g:ale_fix_buffer_data)");
  }

  messages() {
    return this.eval("execute('messages')");
  }

  /** Waits for a message, and fails if it needs Enter. */
  async untilMessage(pattern) {
    await this.until(async () => pattern.test(await this.messages()), String(pattern));
    if (/Press ENTER/.test(this.screen())) throw new Error(`It needs Enter:\n${this.screen()}`);
  }

  /** Gives the exit code. */
  async untilExit() {
    await this.until(() => fs.existsSync(`${this.stem}.exit`), "the editor to exit");
    return Number(fs.readFileSync(`${this.stem}.exit`, "utf8"));
  }

  async close() {
    if (this.isClosed) return;
    this.isClosed = true;
    if (this.pid && !fs.existsSync(`${this.stem}.exit`) && isRunning(this.pid)) {
      process.kill(this.pid, "SIGKILL");
      await waitFor(() => !isRunning(this.pid));
    }
    this.socket?.destroy();
    // The terminal may have gone with its editor.
    spawnSync("tmux", ["-S", `${this.stem}.tmux`, "kill-server"]);
  }
}
