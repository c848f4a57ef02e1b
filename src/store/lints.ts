// Stored answers for single files. They stand in for `Linter#verify`, so all that ESLint makes of
// its messages, such as fixes, suppressions, counts and reports, is still its own work.
import { randomUUID } from "node:crypto";
import type { Linter } from "eslint";
import { digest } from "../digest";
import type { TypeUse } from "../freshness/adapters/typescript-witness";
import { observe } from "../freshness/facts";
import { type Freshness, hasProjectError } from "../freshness/freshness";
import { bypassingHooks } from "../hooks/file-system";
import type { RuleDocs } from "../protocol/public";
import type { FileText } from "../protocol/worker";
import type { Basis } from "./basis";
import type { WatchedLint } from "./rule-state";
import { RuleTrust } from "./rule-trust";
import type { Answer } from "./shelf-format";
import type { Store } from "./store";

const WORKER = randomUUID();
const UNSAVED_KEPT = 3;

export interface Messages {
  messages: Linter.LintMessage[];
  suppressed: Linter.LintMessage[];
}

interface Value extends Messages {
  docs?: Record<string, RuleDocs>;
  /** The rules among those that report which nobody vouches for, and the worker that ran them. */
  doubted: string[];
  worker: string;
  /** Whether that worker had linted nothing before, as when ESLint is run on this file alone. */
  isFirst: boolean;
}

interface Question extends FileText {
  /** Tells apart all that the command line or the editor's flags add to the config. */
  variant: string;
}

interface Finding extends Question {
  value: Value;
  use?: TypeUse;
}

export interface StorableLint extends WatchedLint, Question {
  /** Gives nothing under eslintrc. */
  docsOf: (rule: string) => RuleDocs | undefined;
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
  /** How often an answer has come from the store. */
  reuses = 0;
  #unsaved: Finding[] = [];

  constructor(
    private readonly store: Store,
    private readonly freshness: Freshness,
    private readonly setup: string,
  ) {
    this.trust = new RuleTrust(store, freshness, setup);
    freshness.onChange.push(
      (onlyFile) => (this.#unsaved = this.#unsaved.filter(({ file }) => file === onlyFile)),
    );
    freshness.onCaught = (rule) => this.trust.catch(rule);
    freshness.isSecondWorkerAsked = () => store.isKeeping;
  }

  /** `suppressed` is left out where the linter has just run, and so has them itself. */
  lint(lint: StorableLint): Messages | Pick<Messages, "messages"> {
    const { freshness, trust, tally } = this;
    if (this.caught) trust.catch(this.caught);
    const isEligible = !lint.isProbe && freshness.isOfDisk(lint) && !trust.culprit;
    const found = isEligible ? (this.#findUnchanged(lint) ?? this.#findByWitness(lint)) : undefined;
    const stored = found && (JSON.parse(found.value) as Value);
    const doubted = stored?.doubted.filter((rule) => !trust.isConfirmed(rule)) ?? [];
    if (stored && (doubted.length === 0 || stored.worker === WORKER)) {
      this.#noteDoubts(doubted);
      tally?.bases.add(found.basis);
      this.reuses++;
      return stored;
    }

    const [{ prints }, isFirst] = [this, !freshness.hasLinted];
    const messages = trust.states.lint(lint);
    if (lint.isProbe || lint.skips || hasProjectError(messages)) return { messages };
    const fresh = { messages, suppressed: lint.suppressed() };
    for (const rule of doubted) {
      if (stored && placesOf(stored, rule) === placesOf(fresh, rule)) trust.confirm(rule);
      else trust.catch(rule);
    }
    const use = freshness.adapters.typeUseBy(lint);
    if (prints !== this.prints || use?.isUnstorable) return { messages };
    const { file, text, variant } = lint;
    const finding = {
      file,
      text,
      variant,
      value: { ...this.#valueOf(lint, fresh), isFirst },
      use: use && { witness: use.witness },
    };
    if (isEligible) this.#keep(finding, () => use?.sign?.());
    else this.#unsaved = [finding, ...this.#unsaved].slice(0, UNSAVED_KEPT);
    return { messages };
  }

  /** For an editor, before ESLint has loaded. */
  recall(question: Question): Pick<Value, "messages" | "docs"> | undefined {
    const { freshness, trust } = this;
    const found =
      !this.caught &&
      freshness.isOfDisk(question) &&
      !trust.culprit &&
      this.#findUnchanged(question);
    const stored = found ? (JSON.parse(found.value) as Value) : undefined;
    if (!stored?.docs) return undefined;
    if (!stored.isFirst && !stored.doubted.every((rule) => trust.isConfirmed(rule)))
      return undefined;
    this.reuses++;
    return stored;
  }

  /** Stores what was found for a text that has been saved since. `check` brings the facts up to date. */
  keepSaved(check: () => void): void {
    const isSaved = ({ file, text }: FileText): boolean =>
      bypassingHooks(() => observe({ kind: "content", path: file })).value === digest(text);
    const saved = this.store.isKeeping && this.#unsaved.find(isSaved);
    if (saved) check();
    if (!saved || !this.#unsaved.includes(saved) || !this.freshness.isOfDisk(saved)) return;
    this.#unsaved = [];
    const witness = saved.use?.witness;
    this.#keep(saved, () => witness && this.freshness.signatureOfTypes(saved, witness));
  }

  #find({ file, text, variant }: Question): Answer[] {
    return [...this.store.find(`${this.setup} ${variant} ${file}`, digest(text))];
  }

  /** Needs no program. */
  #findUnchanged(question: Question): Answer | undefined {
    const isAsOnDisk = this.freshness.areProgramsAsOnDisk;
    const answer = this.#find(question).find(
      ({ types }) => !types || (isAsOnDisk && types.basis && this.store.holds(types.basis)),
    );
    if (answer?.types?.basis) this.tally?.bases.add(answer.types.basis);
    return answer;
  }

  #findByWitness(question: Question): Answer | undefined {
    const { store, freshness } = this;
    const answers = this.#find(question);
    const witness = answers.find(({ types }) => types?.witness)?.types?.witness;
    const signature = witness && freshness.signatureOfTypes(question, witness);
    const answer =
      signature && answers.find(({ types }) => types?.witness?.signature === signature);
    if (!answer || freshness.isAnswerLost) return undefined;
    const types = { witness: answer.types?.witness, isAsOnDisk: freshness.areProgramsAsOnDisk };
    // From now on its program need not be loaded, until that changes again.
    if (types.isAsOnDisk) store.keep({ ...answer, restsOn: answer.basis, types });
    return answer;
  }

  #valueOf(lint: StorableLint, fresh: Messages): Omit<Value, "isFirst"> {
    const rulesIn = (messages: Linter.LintMessage[]): string[] => [
      ...new Set(messages.flatMap(({ ruleId }) => ruleId ?? [])),
    ];
    const doubted = rulesIn([...fresh.messages, ...fresh.suppressed]).filter(
      (rule) =>
        !this.freshness.vouchesFor(lint.packageOf(rule)) && !this.trust.states.isInFullView(rule),
    );
    const docs = rulesIn(fresh.messages).map((rule) => [rule, lint.docsOf(rule)] as const);
    const known = docs.every(([, each]) => each)
      ? (Object.fromEntries(docs) as Value["docs"])
      : undefined;
    return { ...fresh, docs: known, doubted, worker: WORKER };
  }

  #keep({ file, text, variant, value, use }: Finding, sign: () => string | undefined): void {
    const { store, freshness, trust } = this;
    if (!store.isKeeping || trust.culprit) return;
    const signature = sign();
    const witness = use?.witness && signature ? { ...use.witness, signature } : undefined;
    const types = use && { witness, isAsOnDisk: freshness.areProgramsAsOnDisk };
    if (types && !witness && !types.isAsOnDisk) return;
    this.#noteDoubts(value.doubted.filter((rule) => !trust.isConfirmed(rule)));
    const key = `${this.setup} ${variant} ${file}`;
    store.keep({ key, input: digest(text), value: JSON.stringify(value), restsOn: file, types });
  }

  #noteDoubts(rules: string[]): void {
    if (this.tally && rules.length > 0 && !this.freshness.isNew) this.tally.needsNewWorker = true;
  }
}
