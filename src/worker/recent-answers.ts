import type { FileText } from "../protocol/worker";

const MAX_ANSWERS = 16;
const MAX_CHARACTERS = 4_000_000;

/** The latest answers, by file and text. Valid for as long as the freshness check finds no change. */
export class RecentAnswers<Answer> {
  #entries: (FileText & { answer: Answer })[] = [];

  recall({ file, text }: FileText): Answer | undefined {
    return this.#entries.find((entry) => entry.file === file && entry.text === text)?.answer;
  }

  remember({ file, text }: FileText, answer: Answer): Answer {
    let characters = 0;
    this.#entries = [{ file, text, answer }, ...this.#entries].filter((entry, age) => {
      characters += entry.text.length;
      return age === 0 || (age < MAX_ANSWERS && characters < MAX_CHARACTERS);
    });
    return answer;
  }

  /** An answer does not depend on its own file's content on disk: the request's text stood for it. */
  forgetOthersThan(file: string | undefined): void {
    this.#entries = this.#entries.filter((entry) => entry.file === file);
  }
}
