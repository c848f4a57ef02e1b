// Which callers may share a worker, going by their environments.
import type { Environment } from "../protocol";

/** Node reads these as it starts, before anything can record it. */
const READ_BY_NODE = [
  "NODE_OPTIONS",
  "NODE_PATH",
  "NODE_PRESERVE_SYMLINKS",
  "NODE_ICU_DATA",
  "LANG",
  "LC_ALL",
  "TZ",
];

/** Set anew by each shell, terminal, login and editor. Read, if at all, for colours and widths. */
const INCIDENTAL = new RegExp(
  `^(${[
    "_|PWD|OLDPWD|SHLVL|COLUMNS|LINES|ROWS|COLORS|COLORTERM|GPG_TTY|STARSHIP_SESSION_KEY",
    "TERM(_.*)?|WINDOW(ID)?|STY|TMUX(_PANE)?|SSH_(TTY|CLIENT|CONNECTION|AUTH_SOCK)|XDG_SESSION_ID",
    "(ALACRITTY|GHOSTTY|GNOME_TERMINAL|ITERM|KITTY|KONSOLE|WEZTERM|WT|ZELLIJ)_.*",
    "N?VIM(_.*|RUNTIME)?|MYVIM(RC|DIR)",
  ].join("|")})$`,
);

export function isIncidental(name: string): boolean {
  return INCIDENTAL.test(name);
}

export class EnvironmentNeeds {
  readonly #names = new Set(READ_BY_NODE);

  constructor(private env: Environment) {}

  noteRead(name: string): void {
    this.#names.add(name);
  }

  accepts(other: Environment): boolean {
    const names = this.#names.has("*") ? Object.keys({ ...this.env, ...other }) : [...this.#names];
    return names.every((name) => this.env[name] === other[name] || isIncidental(name));
  }

  /** The worker takes on each caller's variables, so later reads see these. */
  adopt(env: Environment): void {
    this.env = env;
  }
}
