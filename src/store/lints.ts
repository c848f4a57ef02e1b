// Stored answers for single files. They stand in for `Linter#verify`, so all that ESLint makes of
// its messages, such as fixes, suppressions, counts and reports, is still its own work.
import { randomUUID } from "node:crypto";
import type { Linter } from "eslint";
import { digest } from "../digest";
import { type Freshness, type Lint, hasProjectError } from "../freshness/freshness";
import type { Basis } from "./basis";
import { RuleTrust } from "./rule-trust";
import type { Answer } from "./shelf-format";
import type { Store } from "./store";

const WORKER = randomUUID();

export interface Messages {
  messages: Linter.LintMessage[];
  suppressed: Linter.LintMessage[];
}

interface Value extends Messages {
  /** The rules among those that report which nobody vouches for, and the worker that ran them. */
  doubted: string[];
  worker: string;
}

export interface StorableLint extends Lint {
  /** Tells apart all that the command line or the editor's flags add to the config. */
  variant: string;
  /** The plugins' rules that the config turns on, unless this config has been met before. */
  newRules: () => [name: string, rule: object][];
  suppressed: () => Linter.LintMessage[];
}

/** What one run over paths has taken from the store. */
export class Tally {
  readonly bases = new Set<Basis>();
  /** Whether only a new worker can be sure of the run. */
  needsNewWorker = false;
}

/** Compares places, not wording: TypeScript's differs with the files linted before. */
function placesOf({ messages, suppressed }: Messages, rule: string): string {
  const own = [...messages, ...suppressed].filter(({ ruleId }) => ruleId === rule);
  return own.map(({ line, column }) => `${line}:${column}`).join();
}

export class StoredLints {
  readonly trust: RuleTrust;
  /** Set during a run over paths. */
  tally?: Tally;
  /** How often something has been printed during lints. */
  prints = 0;
  /** The rule that the daemon has seen give a stale answer. */
  caught?: string;

  constructor(
    private readonly store: Store,
    private readonly freshness: Freshness,
    private readonly setup: string,
  ) {
    this.trust = new RuleTrust(store, freshness, setup);
    freshness.onCaught = (rule) => this.trust.catch(rule);
    freshness.isSecondWorkerAsked = () => store.isKeeping;
  }

  /** `suppressed` is left out where the linter has just run, and so has them itself. */
  lint(lint: StorableLint): Messages | Pick<Messages, "messages"> {
    const { freshness, trust, tally } = this;
    if (this.caught) trust.catch(this.caught);
    const key = `${this.setup} ${lint.variant} ${lint.file}`;
    const isEligible = !lint.isProbe && freshness.isOfDisk(lint) && !trust.culprit;
    const input = isEligible ? digest(lint.text) : "";
    const found = isEligible ? this.#find(key, input, lint) : undefined;
    const stored = found && (JSON.parse(found.value) as Value);
    const doubted = stored?.doubted.filter((rule) => !trust.isConfirmed(rule)) ?? [];
    if (stored && (doubted.length === 0 || stored.worker === WORKER)) {
      this.#noteDoubts(doubted);
      tally?.bases.add(found.basis);
      return stored;
    }

    const { prints } = this;
    const messages = this.#lintAnew(lint);
    if (!isEligible || hasProjectError(messages)) return { messages };
    const fresh = { messages, suppressed: lint.suppressed() };
    for (const rule of doubted) {
      if (stored && placesOf(stored, rule) === placesOf(fresh, rule)) trust.confirm(rule);
      else trust.catch(rule);
    }
    if (prints === this.prints && !trust.culprit) this.#keep(key, input, lint, fresh);
    return { messages };
  }

  #lintAnew(lint: StorableLint): Linter.LintMessage[] {
    const reads = this.freshness.readsByUnknownRules;
    const forgive = this.trust.states.watch(lint.newRules());
    const messages = this.freshness.lint(lint);
    // What a rule keeps of a file that it read in its first lint is covered by that file's fact.
    if (this.freshness.readsByUnknownRules > reads) forgive();
    return messages;
  }

  #find(key: string, input: string, lint: StorableLint): Answer | undefined {
    const { store, freshness, tally } = this;
    const answers = [...store.find(key, input)];
    const isAsOnDisk = freshness.areProgramsAsOnDisk;
    const unchanged = answers.find(
      ({ types }) => !types || (isAsOnDisk && types.basis && store.holds(types.basis)),
    );
    if (unchanged?.types?.basis) tally?.bases.add(unchanged.types.basis);
    if (unchanged) return unchanged;

    const witness = answers.find(({ types }) => types?.witness)?.types?.witness;
    const signature = witness && freshness.signatureOfTypes(lint, witness);
    const answer = signature
      ? answers.find(({ types }) => types?.witness?.signature === signature)
      : undefined;
    if (!answer || freshness.isAnswerLost) return undefined;
    const types = { witness: answer.types?.witness, isAsOnDisk: freshness.areProgramsAsOnDisk };
    // From now on its program need not be loaded, until that changes again.
    if (types.isAsOnDisk) store.keep({ ...answer, restsOn: answer.basis, types });
    return answer;
  }

  #keep(key: string, input: string, lint: StorableLint, fresh: Messages): void {
    const { store, freshness, trust } = this;
    const use = store.isKeeping ? freshness.adapters.typeUseBy(lint) : { isUnstorable: true };
    const types = use && { witness: use.witness, isAsOnDisk: freshness.areProgramsAsOnDisk };
    if (use?.isUnstorable || (types && !types.witness && !types.isAsOnDisk)) return;
    const rules = new Set(
      [...fresh.messages, ...fresh.suppressed].flatMap(({ ruleId }) => ruleId ?? []),
    );
    const doubted = [...rules].filter(
      (rule) => !freshness.vouchesFor(lint.packageOf(rule)) && !trust.states.isWatched(rule),
    );
    this.#noteDoubts(doubted.filter((rule) => !trust.isConfirmed(rule)));
    const value = JSON.stringify({ ...fresh, doubted, worker: WORKER } satisfies Value);
    store.keep({ key, input, value, restsOn: lint.file, types });
  }

  #noteDoubts(rules: string[]): void {
    if (this.tally && rules.length > 0 && !this.freshness.isNew) this.tally.needsNewWorker = true;
  }
}
