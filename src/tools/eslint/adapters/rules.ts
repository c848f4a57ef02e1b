// Helps the adapters of plugins to own what a rule reads, and to empty a rule's own caches.
import { createRequire } from "node:module";
import type { Rule } from "eslint";
import { requireFrom } from "../../../hooks/modules";
import type { CacheOwner } from "../../../freshness/readers";
import { type Call, ownedBy } from "./adapter";

export type Create = Rule.RuleModule["create"];

/** Replaces a rule's `create`, and gives `owner` all that it and its listeners read. */
export function wrapRule(rule: Rule.RuleModule, owner: CacheOwner, create: Create): void {
  rule.create = (context) => {
    const listeners = ownedBy([owner], () => create(context)) ?? {};
    return Object.fromEntries(
      Object.entries(listeners as Record<string, Call | undefined>).map(([selector, listener]) => [
        selector,
        listener && ((...args: unknown[]) => ownedBy([owner], () => listener(...args))),
      ]),
    );
  };
}

/** Loads a rule's CommonJS module again, with its `helpers`, whenever `revision` has changed. */
export function reloading(
  create: Create,
  revision: () => number,
  root: string,
  [file, ...helpers]: [string, ...string[]],
): Create {
  let loadedAt = 0;
  return (context) => {
    if (loadedAt !== revision()) {
      for (const each of [file, ...helpers]) delete createRequire(root).cache[`${root}/${each}`];
      const exports = requireFrom<Rule.RuleModule & { default?: Rule.RuleModule }>(root, file);
      const rule = exports.default ?? exports;
      [create, loadedAt] = [rule.create.bind(rule), revision()];
    }
    return create(context);
  };
}
