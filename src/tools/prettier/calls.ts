// What the daemon can ask of a worker for Prettier.
import type { FileText } from "../../protocol/worker";

interface PrettierCalls {
  format(source: FileText & { language?: string; range?: [number, number] }): {
    text: string;
    skipped?: string;
  };
  whyNotFormatted(name: { file: string; language?: string }): string | null;
  /** For each file, whether `prettier --write` would format it, named or found in a directory. */
  wouldFormat(args: { files: { file: string; isNamed: boolean }[] }): boolean[];
}

declare module "../../protocol/worker" {
  interface WorkerCalls extends PrettierCalls {}
}
