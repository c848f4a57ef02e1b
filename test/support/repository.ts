import { execFileSync } from "node:child_process";

/** Makes a project a real repository with one commit, and gives a function that runs git in it. */
export function initRepository(project) {
  const options = { cwd: project.root, env: project.env, encoding: "utf8" };
  const git = (...args) => execFileSync("git", args, options);
  project.write({
    ".git": null,
    ".gitignore": "node_modules\n",
    [`${project.base}/.gitconfig`]: "[user]\nname = Ada\nemail = ada@example.com\n",
  });
  git("init", "--quiet", "--initial-branch=main");
  git("add", ".");
  git("commit", "--quiet", "--message=Start");
  return git;
}
