export interface ErrorBody {
  /** `syntax` is a fault in the text, and `tool` is one in a tool or its setup. */
  kind: "syntax" | "tool" | "request" | "cancelled" | "keg" | "untrusted";
  /** The message is always one line. */
  message: string;
  detail?: string;
  /** A fixer has failed, and this private field has the id of a formatter that could run alone. */
  canFormat?: string;
  /** This private field has the place of a fault in the text, in the form of a problem's. */
  place?: { line?: number; column?: number };
}

/** An error whose message is meant for the user. */
export class Failure extends Error {
  place?: ErrorBody["place"];

  constructor(
    readonly kind: ErrorBody["kind"],
    message: string,
    readonly detail?: string,
    readonly canFormat?: string,
  ) {
    super(message);
  }

  static from(body: ErrorBody): Failure {
    return new Failure(body.kind, body.message, body.detail, body.canFormat).at(body.place);
  }

  at(place: ErrorBody["place"]): this {
    this.place = place && { line: place.line, column: place.column };
    return this;
  }
}

/** No daemon runs, and none can be started. */
export class NoDaemon extends Failure {
  constructor(message: string, detail?: string) {
    super("keg", message, detail);
  }
}

export function cancelled(): Failure {
  return new Failure("cancelled", "The request was cancelled.");
}

/** An error that is no `Failure` is a fault in keg itself. */
export function kindOf(error: unknown): ErrorBody["kind"] {
  return error instanceof Failure ? error.kind : "keg";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Gives a message's first line, and the following ones for as long as a line ends in a colon. */
export function headline(message: string): string {
  const lines = message.split("\n").flatMap((line) => line.trim() || []);
  const last = lines.findIndex((line) => !line.endsWith(":"));
  return lines.slice(0, last < 0 ? 1 : last + 1).join(" ");
}

/** Work on many files goes on after a failure, but must not pass off half a list as the whole. */
export function describeUnlessCancelled(error: unknown): string {
  if (kindOf(error) === "cancelled") throw error;
  return headline(messageOf(error));
}

export function toErrorBody(error: unknown): ErrorBody {
  if (error instanceof Failure) {
    const { kind, message, detail, canFormat, place } = error;
    return { kind, message, detail, ...(canFormat && { canFormat }), ...(place && { place }) };
  }
  // Where the system has refused a call, its message says all, and the code is not at fault.
  const detail = error instanceof Error && !("syscall" in error) ? error.stack : undefined;
  return { kind: "keg", message: headline(messageOf(error)), detail };
}
