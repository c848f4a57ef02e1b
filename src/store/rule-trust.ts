// A rule that carries state from file to file cannot be served a file at a time. Rules' variables
// are watched for that. Where they are not all in view, a report is doubted as well, until a second
// worker, which has met other files, has made the same.
import type { Freshness } from "../freshness/freshness";
import { RuleStates } from "./rule-state";
import type { Store } from "./store";

export class RuleTrust {
  readonly states: RuleStates;
  readonly #confirmed = new Set<string>();
  #culprit?: string;

  /** `setup` tells this config from others on the same shelf. */
  constructor(
    private readonly store: Store,
    freshness: Freshness,
    private readonly setup: string,
  ) {
    this.states = new RuleStates(freshness);
    store.onSealing = () => this.inspect();
  }

  /** The rule for whose sake no single file's answer is stored. */
  get culprit(): string | undefined {
    const [stored] = this.#culprit ? [] : this.store.find(`caught ${this.setup}`);
    return (this.#culprit ??= stored?.value);
  }

  inspect(): void {
    const rule = this.#culprit ? undefined : this.states.findRemembering();
    if (rule) this.catch(rule);
  }

  /** It holds until the setup is edited. */
  catch(rule: string): void {
    if (this.culprit) return;
    this.#culprit = rule;
    const key = `caught ${this.setup}`;
    this.store.replaceAll({ key, input: "", value: rule, restsOn: (grounds) => [grounds.setup] });
  }

  isConfirmed(rule: string): boolean {
    const [stored] = this.#confirmed.has(rule) ? [] : this.store.find(`rule ${this.setup} ${rule}`);
    if (stored) this.#confirmed.add(rule);
    return this.#confirmed.has(rule);
  }

  confirm(rule: string): void {
    this.#confirmed.add(rule);
    const key = `rule ${this.setup} ${rule}`;
    this.store.keep({
      key,
      input: "",
      value: rule,
      restsOn: (grounds) => [grounds.setup],
    });
  }
}
