import { codeOf } from "../failure";

const POLL_INTERVAL = 1000;

/** Calls back every second from when a process has ended. */
export function afterExitOf(pid: number, callback: () => void): void {
  setInterval(() => {
    try {
      process.kill(pid, 0);
    } catch (error) {
      if (codeOf(error) === "ESRCH") callback();
    }
  }, POLL_INTERVAL);
}
