// A project whose files are laid out anew for each run, and all that a run can change in it.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { ROOT, createProject } from "../support/project";

/** Root can read any directory, so it has another user run the commands, if that one can reach keg. */
function otherUser() {
  const user = { uid: 1234, gid: 1234 };
  const canRun = () => spawnSync(process.execPath, [join(ROOT, "bin/keg"), "--help"], user);
  return process.getuid() === 0 && canRun().status === 0 ? user : undefined;
}

/** A layout has `files`, `links`, `hardLinks` and `modes`, in the project or in `../outside`. */
export function createWorkspace(t, toolchain, name, { comparesCaches = false } = {}) {
  const project = createProject(t, {}, null);
  const user = otherUser();
  const node = project.node.bind(project);
  project.node = (args, options) => node(args, { ...user, ...options });
  project.install(toolchain, [name]);
  const handOver = () =>
    user && execFileSync("chown", ["-hR", `${user.uid}:${user.gid}`, project.base]);
  handOver();
  let locked = [];

  function clear() {
    for (const path of locked) fs.chmodSync(project.path(path), 0o755);
    locked = [];
    const names = fs.readdirSync(project.root).filter((each) => each !== "node_modules");
    for (const each of [...names, "../outside", "node_modules/.cache"]) project.write(each, null);
  }
  project.cleanups.push(clear);

  function layOut({ files, links, hardLinks, modes }) {
    clear();
    project.write(files);
    for (const [link, target] of Object.entries(links)) project.link(link, target);
    fs.mkdirSync(project.path("../outside"), { recursive: true });
    for (const [link, target] of Object.entries(hardLinks)) {
      fs.linkSync(project.path(target), project.path(link));
    }
    handOver();
    for (const [path, mode] of Object.entries(modes)) fs.chmodSync(project.path(path), mode);
    locked = Object.keys(modes).filter((path) => modes[path] === 0);
  }

  function entries(directory) {
    return fs.readdirSync(project.path(directory)).flatMap((each) => {
      const name = join(directory, each);
      if (each === "node_modules") return [];
      const stats = fs.lstatSync(project.path(name), { bigint: true });
      const isOpen = stats.isDirectory() && stats.mode & 0o400n;
      return [[name, stats], ...(isOpen ? entries(name) : [])];
    });
  }

  /** Gives the result of `action`, and each file's content and metadata after it. */
  async function observe(action) {
    const all = () => [...entries("."), ...entries("../outside")];
    const before = new Map(all());
    const result = await action();
    const files = all().map(([name, stats]) => {
      const { mode, uid, gid, nlink, ino, mtimeNs } = stats;
      // ESLint's cache holds the times of files.
      const content = stats.isFile() &&
        (comparesCaches || !name.endsWith("cache")) && {
          bytes: project.read(name, "latin1"),
          isSameFile: ino === before.get(name)?.ino,
          wasWritten: mtimeNs !== before.get(name)?.mtimeNs,
        };
      return [name, { mode, uid, gid, nlink, ...content }];
    });
    return { ...result, files: Object.fromEntries(files) };
  }

  /** Observes a first and a second run on a layout. */
  async function twice(layout, action) {
    layOut(layout);
    return [await observe(action), await observe(action)];
  }

  return { project, layOut, observe, twice };
}

export const countWritten = ([{ files }]) =>
  Object.values(files).filter((file) => file.wasWritten).length;
