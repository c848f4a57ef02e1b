// Learns what this thread reads and probes. Node's module loaders use node:fs too.
import fs from "node:fs";
import { type FsName, observeFileSystem } from "../../hooks/file-system";

export type Access = "presence" | "content" | "listing";

const ACCESS: Partial<Record<FsName, Access>> = {
  access: "presence",
  exists: "presence",
  lstat: "presence",
  realpath: "presence",
  stat: "presence",
  open: "content",
  readFile: "content",
  opendir: "listing",
  readdir: "listing",
};

function opensToWrite(flags: unknown): boolean {
  if (typeof flags === "number") return (flags & (fs.constants.O_WRONLY | fs.constants.O_RDWR)) > 0;
  return typeof flags === "string" && /[wa+]/.test(flags);
}

export function listenToFileSystem(listener: (access: Access, path: string) => void): void {
  observeFileSystem(({ name, path, args }) => {
    const access = ACCESS[name];
    if (access && path && !(name === "open" && opensToWrite(args[1]))) listener(access, path);
  });
}
