// What the daemon can ask of a worker for Prettier.
import type { Problem } from "../../protocol/public";
import type { FileText } from "../../protocol/worker";

interface PrettierCalls {
  format(source: FileText & { language?: string; range?: [number, number] }): {
    text: string;
    skipped?: string;
  };
  whyNotFormatted(name: { file: string; language?: string }): string | null;
  /** For each file, whether `prettier --write` would format it, named or found in a directory. */
  wouldFormat(args: { files: { file: string; isNamed: boolean }[] }): boolean[];
  /** For each file as the disk has it, what `prettier --check` objects to. It may stop after any. */
  checkSaved(args: { files: string[] }): (Problem | null)[];
}

declare module "../../protocol/worker" {
  interface WorkerCalls extends PrettierCalls {}
}
