import type { Freshness } from "../freshness/freshness";
import type { FileText } from "../protocol/worker";

const MAX_ANSWERS = 32;
const MAX_CHARACTERS = 4_000_000;

/** The latest answers, by kind, file and text, for as long as no input changes. */
export class RecentAnswers {
  #entries: (FileText & { kind: string; answer: unknown })[] = [];

  constructor(private readonly freshness: Freshness) {
    // An answer does not depend on its own file's content on disk: the request's text stood for it.
    freshness.onChange.push(
      (onlyFile) => (this.#entries = this.#entries.filter(({ file }) => file === onlyFile)),
    );
  }

  recall<Answer>(kind: string, { file, text }: FileText): Answer | undefined {
    if (!this.freshness.mayReuseAnswers) return undefined;
    const found = this.#entries.find(
      (it) => it.kind === kind && it.file === file && it.text === text,
    );
    return found?.answer as Answer | undefined;
  }

  remember<Answer>(kind: string, { file, text }: FileText, answer: Answer): Answer {
    if (this.freshness.isAnswerLost) return answer;
    let characters = 0;
    this.#entries = [{ kind, file, text, answer }, ...this.#entries].filter((entry, age) => {
      characters += entry.text.length;
      return age === 0 || (age < MAX_ANSWERS && characters < MAX_CHARACTERS);
    });
    return answer;
  }
}
