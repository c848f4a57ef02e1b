// Which callers may share a worker, going by their environments.
import type { Environment } from "../protocol/public";

/** These stand in place of a name if the code has copied all variables, or searched their names. */
export const ALL_VALUES = "*";
export const ALL_NAMES = "?";

/** Node reads these as it starts, before anything can record it, and `debug` searches for its own. */
const ALWAYS_READ =
  /^(NODE_(OPTIONS|PATH|PRESERVE_SYMLINKS|ICU_DATA|DEBUG|NO_WARNINGS|PENDING_DEPRECATION|REDIRECT_WARNINGS)|LANG|LC_(ALL|MESSAGES)|ICU_.*|TZ(DIR)?|DEBUG_.*|KEG_PRIVATE_.*)$/;

/** One editor is told from another of its kind by these. Only whether they are set counts. */
const EDITOR_ID = /^(NVIM(_LISTEN_ADDRESS)?|VSCODE_PID)$/;
const TERMINAL = /^(TERM(_PROGRAM(_VERSION)?)?|COLORTERM|COLORS|COLUMNS|LINES|ROWS)$/;
/** Set anew by each shell, terminal and login. They count where they are read by name. */
const SESSION = new RegExp(
  `^(${[
    "_|PWD|OLDPWD|SHLVL|GPG_TTY|STARSHIP_SESSION_KEY|TERM_.*|XDG_SESSION_ID|VIM_SERVERNAME",
    "WINDOW(ID)?|STY|TMUX(_PANE)?|SSH_(TTY|CLIENT|CONNECTION|AUTH_SOCK)",
    "(ALACRITTY|GHOSTTY|GNOME_TERMINAL|ITERM|KITTY|KONSOLE|WEZTERM|WT|ZELLIJ)_.*",
  ].join("|")})$`,
);

export function describesTerminal(name: string): boolean {
  return TERMINAL.test(name);
}

/** Whether a variable says nothing but where its process was started from. */
export function isIncidental(name: string): boolean {
  return SESSION.test(name) || TERMINAL.test(name) || EDITOR_ID.test(name);
}

/** Gives the part of an environment that is visible to code which has read these names. */
export function viewOf(env: Environment, names: Set<string>): string {
  function seenOf(name: string, value: string): string | boolean | undefined {
    // keg sets this one itself.
    if (name === "PWD") return undefined;
    if (ALWAYS_READ.test(name)) return value;
    if (names.has(name)) return EDITOR_ID.test(name) ? Boolean(value) || undefined : value;
    if (isIncidental(name) && !EDITOR_ID.test(name)) return undefined;
    if (names.has(ALL_VALUES)) return EDITOR_ID.test(name) || value;
    return names.has(ALL_NAMES) || undefined;
  }
  const seen = Object.entries(env).flatMap(([name, value]) => {
    const view = value === undefined ? undefined : seenOf(name, value);
    return view === undefined ? [] : JSON.stringify([name, view]);
  });
  return seen.sort().join();
}

export class EnvironmentNeeds {
  readonly #names = new Set<string>();

  constructor(private env: Environment) {}

  noteRead(name: string): void {
    this.#names.add(name);
  }

  accepts(other: Environment): boolean {
    const differing = Object.keys({ ...this.env, ...other }).filter(
      (name) => this.env[name] !== other[name],
    );
    const view = (env: Environment): string =>
      viewOf(Object.fromEntries(differing.map((name) => [name, env[name]])), this.#names);
    return view(this.env) === view(other);
  }

  /** The worker takes on each caller's variables, so later reads see these. */
  adopt(env: Environment): void {
    this.env = env;
  }
}
