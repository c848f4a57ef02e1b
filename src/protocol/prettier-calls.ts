// What the daemon can ask of a worker for Prettier.
import type { FileText } from "./worker";

export interface PrettierCalls {
  format(source: FileText & { language?: string; range?: [number, number] }): {
    text: string;
    skipped?: string;
  };
}
