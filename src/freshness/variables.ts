// Which callers may share a worker, going by their environments.
import type { Environment } from "../protocol";

/** In the place of a name: the code has copied all variables, or has searched their names. */
export const ALL_VALUES = "*";
export const ALL_NAMES = "?";

/** Node reads these as it starts, before anything can record it, and `debug` searches for its own. */
const ALWAYS_READ =
  /^(NODE_(OPTIONS|PATH|PRESERVE_SYMLINKS|ICU_DATA)|LANG|LC_ALL|TZ|DEBUG_.*|KEG_PRIVATE_.*)$/;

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

export class EnvironmentNeeds {
  readonly #names = new Set<string>();

  constructor(private env: Environment) {}

  noteRead(name: string): void {
    this.#names.add(name);
  }

  accepts(other: Environment): boolean {
    return Object.keys({ ...this.env, ...other }).every(
      (name) =>
        this.env[name] === other[name] || this.#tolerates(name, this.env[name], other[name]),
    );
  }

  /** The worker takes on each caller's variables, so later reads see these. */
  adopt(env: Environment): void {
    this.env = env;
  }

  #tolerates(name: string, own: string | undefined, other: string | undefined): boolean {
    const names = this.#names;
    const hasBoth = own !== undefined && other !== undefined;
    // keg sets this one itself.
    if (name === "PWD") return true;
    if (ALWAYS_READ.test(name)) return false;
    if (names.has(name)) return EDITOR_ID.test(name) && Boolean(own) === Boolean(other);
    if (isIncidental(name) && (hasBoth || !EDITOR_ID.test(name))) return true;
    return !names.has(ALL_VALUES) && (hasBoth || !names.has(ALL_NAMES));
  }
}
