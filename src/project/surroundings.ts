import { homedir } from "node:os";
import { exists, realPath, upwards } from "./directories";

/**
 * The directories above a project, and the home directory and those above it. They are not to be
 * watched: on macOS a watcher is sent each event of the whole tree below, and there that is most
 * of what the machine does.
 */
export function surroundingsOf(directory: string): Set<string> {
  const home = [homedir(), realPath(homedir())].flatMap(upwards);
  const others = upwards(directory).filter((each) => !home.includes(each));
  const top = others.findLastIndex(
    (each) => exists(`${each}/.git`) || exists(`${each}/package.json`),
  );
  return new Set([...home, ...others.slice(Math.max(top, 0) + 1)]);
}
