// The daemon routes, queues and supervises requests. It never loads a project's code.
import "./spare-worker";
import { rmSync, writeFileSync, writeSync } from "node:fs";
import { createServer } from "node:net";
import { messageOf } from "../failure";
import { prune } from "../housekeeping";
import { log, openLog } from "../log";
import { BUILD } from "../programs";
import { onInstall } from "../project/awaited-installs";
import { statOf } from "../project/directories";
import { noteChangeInWorker } from "../requests/watch";
import { hasEnded, openRuntime, pidFileOf, reaperFileOf } from "../runtime";
import { Pool } from "../scheduler/pool";
import { allEnded, startReaper } from "../scheduler/process-groups";
import { settings, timerDelay } from "../scheduler/settings";
import { dropSpare } from "../scheduler/spawn-worker";
import { Servers } from "../servers/servers";
import { type Daemon, Session } from "./session";

const SOCKET_CHECK_INTERVAL = 2000;
const PARENT_CHECK_INTERVAL = 1000;
/** By then the request for which the daemon was started has reached its worker. */
const TIME_TO_PRUNE = 1000;
const PRUNE_INTERVAL = 60 * 60_000;

/** The client that is starting the daemon shows what it writes here. */
function failToStart(error: unknown): never {
  writeSync(2, messageOf(error));
  process.exit(1);
}
process.on("uncaughtException", failToStart);

const runtime = openRuntime();
const sessions = new Set<Session>();
const pool = new Pool(announceChange);
const servers = new Servers(announceChange);
let socketInode: number | undefined;
let reaperFile: string | undefined;
let activeRequests = 0;
let idleTimer: NodeJS.Timeout | undefined;

function announceChange(notice?: string): void {
  noteChangeInWorker();
  for (const session of sessions) session.notifyChanged(notice);
}

onInstall(announceChange);

/** The name may have been removed, or taken by a successor. */
function hasSocket(): boolean {
  return statOf(runtime.socket)?.ino === socketInode;
}

function stop(reason: string): void {
  log(`Stopping: ${reason}`);
  for (const path of hasSocket() ? [pidFileOf(runtime.socket), runtime.socket] : []) {
    rmSync(path, { force: true });
  }
  dropSpare();
  servers.stop();
  // Workers that were replaced earlier may still be finishing.
  void Promise.allSettled([pool.stop(), allEnded()]).then(async () => {
    try {
      await prune(runtime);
      if (reaperFile) rmSync(reaperFile, { force: true });
    } finally {
      process.exit();
    }
  });
}

function resetIdleTimer(): void {
  clearTimeout(idleTimer);
  if (activeRequests === 0) idleTimer = setTimeout(stopUnlessNeeded, timerDelay(settings.idleTime));
}

function stopUnlessNeeded(): void {
  if (pool.servesOpenFile) resetIdleTimer();
  else stop("idle");
}

const daemon: Daemon = {
  pool,
  servers,
  stop,
  stopAfterExitOf(pid) {
    setInterval(() => {
      if (activeRequests === 0 && hasEnded(pid)) stop(`process ${pid} has ended`);
    }, PARENT_CHECK_INTERVAL);
  },
  status: () => ({
    pid: process.pid,
    socket: runtime.socket,
    log: runtime.log,
    workers: pool.status(),
    servers: servers.spares.status(),
  }),
  async whileBusy(work) {
    activeRequests++;
    resetIdleTimer();
    try {
      return await work;
    } finally {
      activeRequests--;
      resetIdleTimer();
    }
  },
};

const server = createServer({ allowHalfOpen: true }, (socket) => {
  const session = new Session(socket, daemon);
  sessions.add(session);
  socket.on("close", () => sessions.delete(session));
});

openLog(runtime.log);
// Whoever starts a daemon holds the lock and has found that nothing answers here.
rmSync(runtime.socket, { force: true });
server.listen(runtime.socket, () => {
  socketInode = statOf(runtime.socket)?.ino;
  resetIdleTimer();
  const started = new Date();
  setTimeout(() => void prune(runtime, started), TIME_TO_PRUNE);
  setInterval(() => void prune(runtime), PRUNE_INTERVAL);
  for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(signal, () => stop(signal));
  // Without its socket not even `keg stop` can reach the daemon.
  setInterval(() => {
    if (activeRequests === 0 && !hasSocket()) stop("its socket is gone");
  }, SOCKET_CHECK_INTERVAL);
  process.off("uncaughtException", failToStart);
  process.on("uncaughtException", (error) => {
    // The message could quote a request, so only the places are kept.
    stop(`${error.name}\n${error.stack?.match(/^ +at .*$/gm)?.join("\n")}`);
  });
  try {
    writeSync(1, "ready\n");
  } catch {
    // The client that started the daemon has gone, but the next client can still use it.
  }
  log(`Started build ${BUILD} on Node ${process.version}`);
  const reaper = startReaper();
  reaperFile = reaper === undefined ? undefined : reaperFileOf(runtime.directory, reaper);
  try {
    writeFileSync(pidFileOf(runtime.socket), `${process.pid} ${socketInode}`);
    if (reaperFile) writeFileSync(reaperFile, "");
  } catch {
    // On a full disk it can still serve. Only `keg restart` could not kill it if it hung.
  }
});
