// Tells the editor how each file's lint stands: by the protocol's progress while the tools load, and
// by a private message for keg#Status().
import { basename } from "node:path";
import { type Connection, NotificationType } from "vscode-languageserver";
import type { Readiness } from "../../protocol/vim";
import type { Document } from "./document";
import type { Editor } from "./editor";

/** An answer that takes longer than this comes from a tool that is loading. */
const SLOW_ANSWER = 1000;
/** A lint that was cut short is followed by the next within this time, if at all. */
const LONGEST_GAP = 200;

const STATUS = new NotificationType<{ uri: string; state: Readiness | "loading" }>("keg/status");

interface Wait {
  lints: number;
  timer: NodeJS.Timeout;
  progress?: Promise<{ done(): void } | undefined>;
}

export class Activity {
  /** Typing replaces one lint with the next, so the wait is counted by file. */
  readonly #waits = new Map<string, Wait>();

  constructor(
    private readonly connection: Connection,
    private readonly editor: Editor,
  ) {}

  /** Gives the function to call at the lint's end, with no state if it was cut short. */
  begin({ uri, file }: Document): (state?: Readiness) => void {
    const wait: Wait = this.#waits.get(uri) ?? {
      lints: 0,
      timer: setTimeout(() => {
        this.#tell(uri, "loading");
        wait.progress = this.connection.window.createWorkDoneProgress().then(
          (progress) => (progress.begin("Loading", undefined, basename(file)), progress),
          () => undefined,
        );
      }, SLOW_ANSWER).unref(),
    };
    this.#waits.set(uri, wait);
    wait.lints++;
    return (state) => {
      wait.lints--;
      if (!state)
        return void setTimeout(() => wait.lints || this.#end(uri, wait), LONGEST_GAP).unref();
      this.#end(uri, wait);
      this.#tell(uri, state);
    };
  }

  /** The first problems are shown, and more are to come. */
  notePartial({ uri }: Document): void {
    this.#tell(uri, "loading");
  }

  #end(uri: string, wait: Wait): void {
    if (this.#waits.get(uri) !== wait) return;
    this.#waits.delete(uri);
    clearTimeout(wait.timer);
    void wait.progress?.then((progress) => progress?.done());
  }

  #tell(uri: string, state: Readiness | "loading"): void {
    if (!this.editor.showsStatus) return;
    this.connection.sendNotification(STATUS, { uri, state }).catch(() => {});
  }
}
