// Catches a rule that remembers, which leaves no fact. When a plugin's rule changes its mind, an
// earlier text is linted again: it must get the answer that it got before.
import type { Linter } from "eslint";

/** A rule that has passed this often is left to the audit. */
const TESTS_PER_RULE = 2;
/** Each run of the command has its own. */
const MAX_LINTERS = 2;
const MAX_CHARACTERS = 4_000_000;

/** The places of each rule's reports. */
type Reports = Map<string, string[]>;

interface Witness {
  file: string;
  size: number;
  reports: Reports;
  /** With those of an earlier lint, for the rules that this one left out. */
  known: Reports;
  linter: object;
  /** Whether no fact has changed since, so that the same answer is owed. */
  isCurrent: boolean;
  lintAgain: () => Linter.LintMessage[];
}

export interface Lint {
  file: string;
  text: string;
  skips?: (rule: string) => boolean;
  linter: object;
  messages: Linter.LintMessage[];
  lintAgain: () => Linter.LintMessage[];
}

/** Unless `isCaught`, the rule may be right: only a new worker can tell. */
export interface Suspicion {
  rule: string;
  isCaught: boolean;
}

function reportsIn(messages: Linter.LintMessage[]): Reports {
  const reports: Reports = new Map();
  for (const { ruleId, line, column } of messages) {
    if (!ruleId) continue;
    const places = reports.get(ruleId) ?? [];
    places.push(`${line}:${column}`);
    reports.set(ruleId, places);
  }
  return reports;
}

function rulesThatDiffer(a: Reports, b: Reports, by: (places?: string[]) => unknown): string[] {
  return [...new Set([...a.keys(), ...b.keys()])].filter((id) => by(a.get(id)) !== by(b.get(id)));
}

export class Repeats {
  /** From earlier requests, by file. Witnesses keep their texts, so only the latest stay. */
  readonly #reports = new Map<string, Reports>();
  readonly #witnesses = new Map<string, Witness>();
  readonly #passes = new Map<string, number>();
  #inHand: Witness[] = [];
  #suspects = new Map<string, Witness>();
  /** A rule that finds more in a file than it did, in the request in hand. */
  #accuser?: string;

  /** Gives the rules that have changed their mind, and are not yet known to be sound. */
  note(
    { file, text, messages, lintAgain, skips, linter }: Lint,
    isVouchedFor: (rule: string) => boolean,
  ): string[] {
    const reports = reportsIn(messages);
    const earlier = this.#reports.get(file) ?? reportsIn([]);
    const known = new Map([...[...earlier].filter(([rule]) => skips?.(rule)), ...reports]);
    this.#inHand.push({
      file,
      size: text.length,
      reports,
      known,
      linter,
      isCurrent: true,
      lintAgain,
    });
    if (this.#reports.size === 0) return [];
    const count = (places: string[] = []): number => places.length;
    const changed = rulesThatDiffer(known, earlier, count).filter((rule) => !isVouchedFor(rule));
    this.#accuser ??= changed.find((rule) => count(reports.get(rule)) > count(earlier.get(rule)));

    const rules = changed.filter((rule) => (this.#passes.get(rule) ?? 0) < TESTS_PER_RULE);
    for (const rule of rules.filter((each) => !this.#suspects.has(each))) {
      const witness = this.#witnesses.get(file) ?? [...this.#witnesses.values()].at(-1);
      if (witness) this.#suspects.set(rule, witness);
    }
    return rules;
  }

  /** An answer does not depend on its own file's content on disk: its text stood for that. */
  noteChange(onlyFile: string | undefined): void {
    for (const witness of [...this.#witnesses.values(), ...this.#inHand]) {
      witness.isCurrent &&= witness.file === onlyFile;
    }
  }

  /**
   * To be called as a request ends: within it, a second lint would be remembered too. A rule may
   * remember in ways that no earlier text shows, so if `isStrict`, any new report is a suspicion.
   */
  test(isStrict: boolean): Suspicion | undefined {
    const [suspects, accuser] = [this.#suspects, this.#accuser];
    [this.#suspects, this.#accuser] = [new Map<string, Witness>(), undefined];
    this.#keepWitnesses();
    for (const { reports, lintAgain, isCurrent } of new Set(suspects.values())) {
      const differing = rulesThatDiffer(reports, reportsIn(lintAgain()), String);
      const [rule] = isCurrent ? differing : differing.filter((each) => suspects.has(each));
      if (rule) return { rule, isCaught: isCurrent };
    }
    for (const rule of suspects.keys()) this.#passes.set(rule, (this.#passes.get(rule) ?? 0) + 1);
    return isStrict && accuser ? { rule: accuser, isCaught: false } : undefined;
  }

  #keepWitnesses(): void {
    for (const witness of this.#inHand.splice(0)) {
      this.#reports.set(witness.file, witness.known);
      this.#witnesses.delete(witness.file);
      this.#witnesses.set(witness.file, witness);
    }
    const latest = [
      ...new Set([...this.#witnesses.values()].map(({ linter }) => linter).reverse()),
    ];
    for (const { file, linter } of this.#witnesses.values()) {
      if (latest.indexOf(linter) >= MAX_LINTERS) this.#witnesses.delete(file);
    }
    let size = [...this.#witnesses.values()].reduce((sum, each) => sum + each.size, 0);
    for (const { file, size: own } of this.#witnesses.values()) {
      if (size <= MAX_CHARACTERS || this.#witnesses.size === 1) break;
      this.#witnesses.delete(file);
      size -= own;
    }
  }
}
