// An editor in which a test can press CTRL-C at any line of keg's Vim script.
import fs from "node:fs";
import { basename, join } from "node:path";
import { ALE_DIR, Editor, quote } from "./editor";
import { ROOT } from "./project";

/** A copy of the scripts that calls Step() before each statement, with its function and text. */
function withSteps(project) {
  const copy = join(project.base, "with-steps");
  for (const part of ["autoload", "lsp", "lua", "plugin"]) {
    fs.cpSync(join(ROOT, part), join(copy, part), { recursive: true });
  }
  for (const part of ["bin", "setup"]) fs.symlinkSync(join(ROOT, part), join(copy, part));
  const names = fs.readdirSync(join(ROOT, "autoload/keg"), { recursive: true });
  for (const name of names.filter((each) => each.endsWith(".vim"))) {
    let owner;
    let isInFinally = false;
    const lines = fs.readFileSync(join(ROOT, "autoload/keg", name), "utf8").split("\n");
    const stepped = lines.map((line) => {
      owner = /^function! ([^(]+)/.exec(line)?.[1] ?? owner;
      // The editors look for CTRL-C in calls and loops, not between the assignments there.
      isInFinally = line.trim() === "finally" || (isInFinally && line.trim() !== "endtry");
      if (isInFinally || !/^ +(call|let|return|if|for|while|execute|silent) /.test(line)) {
        return line;
      }
      return `call Step(${quote(`${basename(name)} ${owner}: ${line.trim()}`)})\n${line}`;
    });
    project.write(join(copy, "autoload/keg", name), stepped.join("\n"));
  }
  return copy;
}

export async function openInterruptible(project, editor, { vimrc, ...options }) {
  const outcome = join(project.base, "outcome");
  const vim = await Editor.open(project, editor, {
    ...options,
    plugins: [ALE_DIR, withSteps(project)],
    vimrc: [
      `let g:outcome = ${quote(outcome)}`,
      `source ${join(__dirname, "interrupt.vim")}`,
      ...vimrc,
    ],
  });
  const read = () => fs.readFileSync(outcome, "utf8").trim();

  /** The editor will stand still at the `nth` step that starts so. It must not be asked meanwhile. */
  async function stopAt(step, nth = 1) {
    project.write(outcome, "");
    await vim.eval(`StopAt(${quote(step)}, ${nth})`);
  }

  /** Gives false if the editor called Pass() before it came to the step. */
  async function interrupt() {
    if ((await vim.until(read, "the editor to stand still")) === "passed") return false;
    vim.type("\x03");
    // CTRL-C throws away the keys behind it, and the callback that answers a question too.
    await vim.until(() => read() === "awake" || void vim.type("\x1e"), "the editor to take keys");
    return true;
  }

  /** Gives what got out of a write in which a step failed. A question meanwhile would catch it. */
  async function writeFailingAt(step) {
    project.write(outcome, "");
    await vim.eval(`execute(${quote(`let g:failing = ${quote(step)}`)})`);
    vim.type(":call WriteWithFailure(g:failing)\r");
    return vim.until(read, `a write that fails at "${step}" to end`);
  }

  return { vim, stopAt, interrupt, writeFailingAt };
}
