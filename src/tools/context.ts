import type { Subject } from "../project/target";
import type { Caller } from "../scheduler/job";
import type { Pool } from "../scheduler/pool";

/** Who asks, and the workers that can answer. */
export interface Context extends Caller, Omit<Subject, "file"> {
  pool: Pool;
}

export interface Document {
  file: string;
  text: string;
  language?: string;
}
