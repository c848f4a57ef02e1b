// Records which imports a plugin has followed. It reaches another file only by resolving imports,
// so a stored answer depends on no source but those that its own file leads to here.
export class ImportGraph {
  /** Set by a rule that searches the project for the files that import this one. */
  looksBackwards = false;
  readonly #targets = new Map<string, Set<string>>();
  readonly #reached = new Set<string>();
  #linted = "";

  beginLint(file: string): void {
    this.#linted = file;
  }

  /** Edges are never removed: one too many only costs a lint. */
  add(source: string, target: string): void {
    // A processor's block has a name of its own.
    const from = this.#reached.has(source) ? source : this.#linted;
    this.#targets.set(from, (this.#targets.get(from) ?? new Set<string>()).add(target));
    this.#reached.add(target);
  }

  mayHaveRead(file: string): boolean {
    return this.looksBackwards || this.#reached.has(file);
  }

  covers(file: string): boolean {
    return !this.looksBackwards && this.#reached.has(file);
  }

  targetsOf(file: string): Iterable<string> {
    return this.#targets.get(file) ?? [];
  }
}
