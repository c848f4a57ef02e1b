// Stored answers for single files. They stand in for `Linter#verify`, so all that ESLint makes of
// its messages, such as fixes, suppressions, counts and reports, is still its own work.
import type { Linter } from "eslint";
import { digest } from "../../../digest";
import type { EslintAdapters } from "../adapters/adapters";
import type { TypeUse, UnsignedFingerprint } from "../adapters/typescript-fingerprint";
import { observe } from "../../../freshness/inputs";
import type { Freshness } from "../../../freshness/freshness";
import { bypassingHooks } from "../../../hooks/file-system";
import type { RuleDocs } from "../../../protocol/public";
import type { FileText } from "../../../protocol/worker";
import type { InputSet } from "../../../store/input-set";
import { decrypt, encrypt } from "../../../store/encryption";
import type { Answer } from "../../../store/cache-format";
import type { Store } from "../../../store/store";

const UNSAVED_KEPT = 3;

export interface Messages {
  messages: Linter.LintMessage[];
  suppressed: Linter.LintMessage[];
  /** Absent unless the lint had a flat config and no flags, as that of most editors has. */
  docs?: Record<string, RuleDocs>;
}

/** A fingerprint is among what is encrypted, since it may hold a component's script. */
type Value = Messages & { fingerprint?: UnsignedFingerprint };

export interface Question extends FileText {
  /** A hash of the config and the options that ESLint has made of its flags. */
  variant: string;
}

interface Finding extends Question {
  value: Value;
  hasTypes: boolean;
}

/** The variant of an answer that holds only with `--fix`, or only without, as it is now. */
function withFixFlag(variant: string): string {
  return `${variant} ${process.argv.includes("--fix") ? "fix" : "lint"}`;
}

export class StoredLints {
  /** During a run over paths, the input sets of the answers that it has taken from the store. */
  reused?: Set<InputSet>;
  /** How often an answer has come from the store. */
  reuses = 0;
  #unsaved: Finding[] = [];

  /** `setup` tells this config from others on the same cache file. */
  constructor(
    private readonly store: Store,
    private readonly freshness: Freshness,
    private readonly adapters: EslintAdapters,
    private readonly setup: string,
  ) {
    freshness.onChange.push(
      (onlyFile) => (this.#unsaved = this.#unsaved.filter(({ file }) => file === onlyFile)),
    );
  }

  find(question: Question): Messages | undefined {
    const answers = this.#answersFor(question).filter(
      ({ variant }) => variant === question.variant || variant === withFixFlag(question.variant),
    );
    const found = this.#unchanged(answers) ?? this.#byFingerprint(question, answers);
    if (!found) return undefined;
    this.reuses++;
    this.reused?.add(found.inputSet);
    return decrypt<Value>(found.value, question.text);
  }

  /** For an editor without flags, before ESLint has loaded. */
  recall(source: FileText): Messages | undefined {
    const isPlain = ({ value, variant = "" }: Answer): boolean => {
      const [common = "", mode] = variant.split(" ");
      return (
        (!mode || variant === withFixFlag(common)) && !!decrypt<Value>(value, source.text)?.docs
      );
    };
    const found = this.#unchanged(this.#answersFor(source).filter(isPlain));
    if (found) this.reuses++;
    return found && decrypt<Value>(found.value, source.text);
  }

  /** For the lint that has just ended. An unsaved text's answer waits for the text to be saved. */
  keep(question: Question, messages: Messages): void {
    const use: TypeUse | undefined = this.adapters.typeUseBy(question);
    if (use?.isUnstorable) return;
    const variant = this.adapters.dependsOnFixFlag
      ? withFixFlag(question.variant)
      : question.variant;
    const finding = {
      ...question,
      variant,
      value: { ...messages, fingerprint: use?.fingerprint },
      hasTypes: !!use,
    };
    if (this.freshness.isOfDisk(question)) this.#keep(finding, () => use?.sign?.());
    else this.#unsaved = [finding, ...this.#unsaved].slice(0, UNSAVED_KEPT);
  }

  /** Stores what was found for a text that has been saved since. `check` brings the inputs up to date. */
  keepSaved(check: () => void): void {
    const isSaved = ({ file, text }: FileText): boolean =>
      bypassingHooks(() => observe({ kind: "content", path: file })).value === digest(text);
    const saved = this.store.isKeeping && this.#unsaved.find(isSaved);
    if (saved) check();
    if (!saved || !this.#unsaved.includes(saved) || !this.freshness.isOfDisk(saved)) return;
    this.#unsaved = [];
    const { fingerprint } = saved.value;
    this.#keep(saved, () => fingerprint && this.adapters.signatureOfTypes(saved, fingerprint));
  }

  #answersFor(source: FileText): Answer[] {
    const { freshness } = this;
    // Undeclared code has to see every file of its session.
    if (freshness.request.session?.isFresh || !freshness.isOfDisk(source)) return [];
    return [...this.store.find(`${this.setup} ${source.file}`, digest(source.text))];
  }

  /** Needs no program. */
  #unchanged(answers: Answer[]): Answer | undefined {
    const isAsOnDisk = this.freshness.areProgramsAsOnDisk;
    const answer = answers.find(
      ({ types }) => !types || (isAsOnDisk && types.inputSet && this.store.holds(types.inputSet)),
    );
    if (answer?.types?.inputSet) this.reused?.add(answer.types.inputSet);
    return answer;
  }

  #byFingerprint(question: Question, answers: Answer[]): Answer | undefined {
    const { store, freshness } = this;
    const signed = answers.find(({ types }) => types?.signature);
    const fingerprint = signed && decrypt<Value>(signed.value, question.text)?.fingerprint;
    const signature = fingerprint && this.adapters.signatureOfTypes(question, fingerprint);
    const answer = signature && answers.find(({ types }) => types?.signature === signature);
    if (!answer || freshness.isAnswerLost) return undefined;
    const types = { signature, isAsOnDisk: freshness.areProgramsAsOnDisk };
    // From now on its program need not be loaded, until that changes again.
    if (types.isAsOnDisk) store.keep({ ...answer, restsOn: answer.inputSet, types });
    return answer;
  }

  #keep({ file, text, variant, value, hasTypes }: Finding, sign: () => string | undefined): void {
    const { store, freshness } = this;
    if (!store.isKeeping) return;
    const types = { signature: sign(), isAsOnDisk: freshness.areProgramsAsOnDisk };
    if (hasTypes && !types.signature && !types.isAsOnDisk) return;
    store.keep({
      key: `${this.setup} ${file}`,
      hash: digest(text),
      variant,
      file,
      value: encrypt(value, text),
      restsOn: file,
      types: hasTypes ? types : undefined,
    });
  }
}
