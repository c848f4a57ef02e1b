// These find single flags in a command line that another program will parse.

/** Gives the words before any `--`, since no later one is a flag. */
export function beforeOperands(args: string[]): string[] {
  return args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
}

/** The values of a flag, spelt `--flag value` or `--flag=value`. */
export function valuesOf(args: string[], flag: string): string[] {
  return args.flatMap((arg, index) => {
    if (arg === flag) return args[index + 1] ?? [];
    return arg.startsWith(`${flag}=`) ? arg.slice(flag.length + 1) : [];
  });
}

/** Removes a flag that takes a value, and the value. */
export function withoutOption(args: string[], flag: string): string[] {
  return args.filter(
    (arg, index) => arg !== flag && args[index - 1] !== flag && !arg.startsWith(`${flag}=`),
  );
}

/** Adds flags after the others, where they win, and ahead of any `--`. */
export function withFlags(args: string[], ...flags: string[]): string[] {
  return args.toSpliced(beforeOperands(args).length, 0, ...flags);
}
