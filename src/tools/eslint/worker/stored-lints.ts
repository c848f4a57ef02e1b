// Stored answers for single files. They stand in for `Linter#verify`, so all that ESLint makes of
// its messages, such as fixes, suppressions, counts and reports, is still its own work.
import type { Linter } from "eslint";
import { digest } from "../../../digest";
import type { EslintAdapters } from "../adapters/adapters";
import type { Fingerprint } from "../adapters/typescript-fingerprint";
import { observe } from "../../../freshness/inputs";
import { bypassingHooks } from "../../../hooks/file-system";
import type { RuleDocs } from "../../../protocol/public";
import type { FileText } from "../../../protocol/worker";
import { decrypt, encrypt, inTheClear } from "../../../store/encryption";
import type { Answer } from "../../../store/cache-format";
import type { AnswerKey } from "../../../store/runs";
import type { WorkerContext } from "../../../worker/context";

const UNSAVED_KEPT = 3;

export interface Messages {
  messages: Linter.LintMessage[];
  suppressed: Linter.LintMessage[];
  /** Absent unless the lint had a flat config and no flags, as that of most editors has. */
  docs?: Record<string, RuleDocs>;
}

/** A fingerprint is among what is encrypted, since it may hold a component's script. */
type Value = Messages & { fingerprint?: Fingerprint };

export interface LintKey extends FileText {
  /** A hash of the config and the options that ESLint has made of its flags. */
  variant: string;
}

interface Result extends LintKey {
  value: Value;
  hasTypes: boolean;
}

/** The variant of an answer that holds only with `--fix`, or only without, as it is now. */
function withFixFlag(variant: string): string {
  return `${variant} ${process.argv.includes("--fix") ? "fix" : "lint"}`;
}

export class StoredLints {
  /** How often an answer has come from the store. */
  reuses = 0;
  #unsaved: Result[] = [];
  /** This tells the config from others that share its cache file. */
  readonly #setup: string;

  constructor(
    private readonly context: WorkerContext,
    private readonly adapters: EslintAdapters,
  ) {
    const { spec, freshness } = context;
    const configs = "configs" in spec ? spec.configs : [spec.config];
    this.#setup = digest(JSON.stringify(configs)).slice(0, 12);
    freshness.onChange.push(
      (onlyFile) => (this.#unsaved = this.#unsaved.filter(({ file }) => file === onlyFile)),
    );
  }

  find(key: LintKey): Messages | undefined {
    const answers = this.#answersFor(key).filter(
      ({ variant }) => variant === key.variant || variant === withFixFlag(key.variant),
    );
    const found = this.#unchanged(answers) ?? this.#byFingerprint(key, answers);
    if (!found) return undefined;
    this.reuses++;
    this.context.run?.inputs.reused.add(found.inputSet);
    this.context.run?.inputs.answers.set(key.file, { variant: found.variant, value: found.value });
    return decrypt<Value>(found.value, key.text);
  }

  /** Whether a certain answer, for a saved text with this hash, still holds. */
  reuse(file: string, hash: string, { variant, value }: AnswerKey, isFixing: boolean): boolean {
    const { store, freshness, run } = this.context;
    if (freshness.request.session?.isFresh) return false;
    const answers = store.find(`${this.#setup} ${file}`, hash);
    // The fix of an earlier file may yet change its types.
    const isIt = (answer: Answer): boolean =>
      answer.variant === variant && answer.value === value && !(isFixing && answer.types);
    const found = this.#unchanged(answers.filter(isIt));
    if (found) run?.inputs.reused.add(found.inputSet);
    return found !== undefined;
  }

  /** Finds the answer for an editor that has no flags, which is possible before ESLint has loaded. */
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

  /** Stores the lint that has just ended. An unsaved text's answer waits until the text is saved. */
  keep(key: LintKey, messages: Messages): void {
    const { adapters } = this;
    const use = adapters.types.fingerprints.useBy(key);
    if (use?.isUnstorable) return;
    const variant = adapters.types.dependsOnFixFlag ? withFixFlag(key.variant) : key.variant;
    const value = { ...messages, fingerprint: use?.fingerprint };
    const result = { ...key, variant, value, hasTypes: !!use };
    if (this.context.freshness.isOfDisk(key)) this.#keep(result, () => use?.sign?.());
    else this.#unsaved = [result, ...this.#unsaved].slice(0, UNSAVED_KEPT);
  }

  /** Stores what was found for a text that has been saved since. `check` brings the inputs up to date. */
  keepSaved(check: () => void): void {
    const isSaved = ({ file, text }: FileText): boolean =>
      bypassingHooks(() => observe({ kind: "content", path: file })).value === digest(text);
    const saved = this.context.store.isKeeping && this.#unsaved.find(isSaved);
    if (saved) check();
    if (!saved || !this.#unsaved.includes(saved) || !this.context.freshness.isOfDisk(saved)) return;
    this.#unsaved = [];
    const { fingerprint } = saved.value;
    this.#keep(saved, () => fingerprint && this.adapters.signatureOfTypes(saved, fingerprint));
  }

  #answersFor(source: FileText): Answer[] {
    const { freshness } = this.context;
    // Undeclared code has to see every file of its session.
    if (freshness.request.session?.isFresh || !freshness.isOfDisk(source)) return [];
    return this.context.store.find(`${this.#setup} ${source.file}`, digest(source.text));
  }

  /** Finds an answer whose inputs are all unchanged, which needs no TypeScript program. */
  #unchanged(answers: Answer[]): Answer | undefined {
    const isAsOnDisk = this.context.freshness.inputs.areProgramsAsOnDisk;
    const answer = answers.find(
      ({ types }) =>
        !types || (isAsOnDisk && types.inputSet && this.context.store.holds(types.inputSet)),
    );
    if (answer?.types?.inputSet) this.context.run?.inputs.reused.add(answer.types.inputSet);
    return answer;
  }

  #byFingerprint(key: LintKey, answers: Answer[]): Answer | undefined {
    const { store, freshness } = this.context;
    const signed = answers.find(({ types }) => types?.signature);
    const fingerprint = signed && decrypt<Value>(signed.value, key.text)?.fingerprint;
    const signature = fingerprint && this.adapters.signatureOfTypes(key, fingerprint);
    const answer = signature && answers.find(({ types }) => types?.signature === signature);
    if (!answer || freshness.isAnswerLost) return undefined;
    const types = { signature, isAsOnDisk: freshness.inputs.areProgramsAsOnDisk };
    // From now on its program need not be loaded, until that changes again.
    if (types.isAsOnDisk) store.keep({ ...answer, inputsFrom: () => answer.inputSet, types });
    return answer;
  }

  #keep({ file, text, variant, value, hasTypes }: Result, sign: () => string | undefined): void {
    const { store, freshness } = this.context;
    if (!store.isKeeping) return;
    const types = { signature: sign(), isAsOnDisk: freshness.inputs.areProgramsAsOnDisk };
    if (hasTypes && !types.signature && !types.isAsOnDisk) return;
    const isEmpty = value.messages.length + value.suppressed.length === 0 && !value.fingerprint;
    const stored = isEmpty ? inTheClear(value) : encrypt(value, text);
    this.context.run?.inputs.answers.set(file, { variant, value: stored });
    store.keep({
      key: `${this.#setup} ${file}`,
      hash: digest(text),
      variant,
      file,
      value: stored,
      inputsFrom: (builder) => builder.forFile(file),
      types: hasTypes ? types : undefined,
    });
  }
}
