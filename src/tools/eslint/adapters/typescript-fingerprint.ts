// For stored answers: tells whether a file's types are what they were, although its program has
// changed. The parser itself is asked for the program, so it is the one that a lint would get.
import type TypeScript from "typescript";
import type { FileText } from "../../../protocol/worker";
import { withoutBom } from "../../../text/fixes";
import { signatureOf } from "./typescript-signature";

export interface Fingerprint {
  /** The parser's file, of which a project may have several copies. */
  parser: string;
  /** What the parser was given: its options as JSON, and a component's script. */
  options: string;
  code?: string;
}

/** How a lint has used types. Without a fingerprint it depends on all of every program. */
export interface TypeUse {
  fingerprint?: Fingerprint;
  /** This must be called before the next lint changes the program. */
  sign?: () => string | undefined;
  /** It is in no tsconfig's program. The default one counts its files in each run. */
  isUnstorable?: boolean;
}

export interface Parse {
  parser: string;
  code: string;
  options: { filePath: string };
  program: TypeScript.Program;
}

type ProgramFinder = (code: string, options: object) => TypeScript.Program | null | undefined;

/** These show a rule nothing that its file does not reach. */
const LOCAL_MEMBERS = new Set<string | symbol>([
  ...["getTypeChecker", "getCompilerOptions", "getCurrentDirectory", "useCaseSensitiveFileNames"],
  ...["isSourceFileDefaultLibrary", "isSourceFileFromExternalLibrary", "sourceFileToPackageName"],
]);

export class TypeFingerprints {
  readonly finders = new Map<string, ProgramFinder>();
  readonly #views = new WeakMap<object, TypeScript.Program>();
  #parses: Parse[] = [];
  #attempts = 0;
  /** This is never reset, since a rule may keep what it saw for later files. */
  #hasReadOtherFiles = false;

  beginLint(): void {
    [this.#parses, this.#attempts] = [[], 0];
  }

  /** Counts a parse that asks for types, since it may fail or find no project. */
  noteAttempt(): void {
    this.#attempts++;
  }

  /** Gives the program to hand to the rules. */
  noteParse(parse: Parse): TypeScript.Program {
    this.#parses.push(parse);
    const view = this.#views.get(parse.program) ?? this.#viewOf(parse.program);
    this.#views.set(parse.program, view);
    return view;
  }

  /** Tells how the lint that has just ended used types, if it did. */
  useBy({ file, text }: FileText): TypeUse | undefined {
    const [parse, ...others] = this.#parses;
    const inProjects = this.#parses.filter(
      ({ program }) => program.getCompilerOptions().configFilePath,
    );
    if (inProjects.length !== this.#attempts || this.#parses.length !== this.#attempts)
      return { isUnstorable: true };
    if (this.#hasReadOtherFiles || others.length > 0) return {};
    if (!parse) return undefined;
    const { parser, code, options, program } = parse;
    if (options.filePath !== file) return {};
    const given = JSON.stringify({ ...options, filePath: undefined });
    const fingerprint = {
      parser,
      options: given,
      code: code === withoutBom(text) ? undefined : code,
    };
    return { fingerprint, sign: () => signatureOf(program, file) };
  }

  /** Hands the text to the program, as its lint would. */
  signatureNow(
    { file, text }: FileText,
    { parser, options, code }: Fingerprint,
  ): string | undefined {
    try {
      const given = { ...(JSON.parse(options) as object), filePath: file };
      const program = this.finders.get(parser)?.(code ?? withoutBom(text), given);
      return program ? signatureOf(program, file) : undefined;
    } catch {
      // The file has left its project, which its lint will say.
      return undefined;
    }
  }

  #viewOf(program: TypeScript.Program): TypeScript.Program {
    const getSourceFile = (name: string): unknown => {
      this.#hasReadOtherFiles ||= name !== this.#parses[0]?.options.filePath;
      return program.getSourceFile(name);
    };
    return new Proxy(program, {
      get: (_target, name) => {
        if (name === "getSourceFile") return getSourceFile;
        this.#hasReadOtherFiles ||= name in program && !LOCAL_MEMBERS.has(name);
        return Reflect.get(program, name) as unknown;
      },
    });
  }
}
