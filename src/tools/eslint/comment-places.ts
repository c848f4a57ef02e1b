// Finds where a disable comment may go, and in what syntax. A trial lint later checks that it is a
// comment there. This file rules out the places where one would change what is rendered.
import { extname } from "node:path";

/** A new line, to go in above `line`. */
export interface Place {
  line: number;
  open: string;
  close: string;
}

const SLASHES = { open: "// ", close: "" };
const BLOCK = { open: "/* ", close: " */" };
const JSX = { open: "{/* ", close: " */}" };
const HTML = { open: "<!-- ", close: " -->" };
const HASH = { open: "# ", close: "" };

/** Comments that other tools read only directly above their subject. */
const BINDS_TO_NEXT_LINE = /@ts-(ignore|expect-error)|prettier-ignore/;
/** What other tools read only in a file's first comment. */
const PRAGMA = /@(flow|jsx\w*|\w+-environment|format|prettier)\b/;

type Language = "script" | "component" | "astro" | "markdown" | "css" | "hash" | "commentless";

function languageOf(file: string, lines: string[]): Language {
  const extension = extname(file).slice(1).toLowerCase();
  if (/^(vue|svelte|html?)$/.test(extension)) return "component";
  if (/^(md|markdown)$/.test(extension)) return "markdown";
  if (/^(ya?ml|toml|graphql|gql)$/.test(extension)) return "hash";
  if (extension === "css" || extension === "astro") return extension;
  // ESLint's parser may allow comments where the file's real reader does not.
  const isStrictJson = extension === "json" && !lines.some((line) => /^\s*\/[/*]/.test(line));
  return isStrictJson || extension === "mdx" ? "commentless" : "script";
}

/** The line after the start tag of the element of that name which `line` is in. */
function contentStart(name: string, lines: string[], line: number): number | undefined {
  const above = lines.slice(0, line).join("");
  const tags = new RegExp(`<${name}(?:\\s(?:"[^"]*"|'[^']*'|[^"'>])*)?>|</${name}\\s*>`, "gi");
  const last = [...above.matchAll(tags)].at(-1);
  if (!last || last[0].startsWith("</")) return undefined;
  return above.slice(0, last.index + last[0].length).split("\n").length;
}

/** A comment in the middle of a run of text would change the space between its words. */
function isAtEdgeOfText(lines: string[], line: number): boolean {
  const previous = lines.slice(0, line).findLast((each) => each.trim() !== "") ?? ">";
  return /^\s*[<{]/.test(lines[line] ?? "") || /[>}]\s*$/.test(previous);
}

function afterFrontMatter(lines: string[]): number {
  const fence = /^(---|\+\+\+)\s*$/.exec(lines[0] ?? "")?.[1];
  return lines.findIndex((line, index) => index > 0 && line.trimEnd() === fence) + 1;
}

/** Elsewhere a comment would split a paragraph, a list, a quotation or a table. */
function startsMarkdownBlock(lines: string[], line: number): boolean {
  const top = afterFrontMatter(lines);
  const followsGap = line === top || (line > top && lines[line - 1]?.trim() === "");
  return followsGap && !/^(\s|([-+*]|\d+[.)])\s)/.test(lines[line] ?? "");
}

function afterPreamble(lines: string[]): number {
  const top = /^(#!|@charset\b)/.test(lines[0] ?? "") ? 1 : 0;
  if (!lines[top]?.startsWith("/*")) return top;
  const end = lines.findIndex((line, index) => index >= top && line.includes("*/")) + 1;
  return PRAGMA.test(lines.slice(top, end).join("")) ? end : top;
}

/** The places are tried in order, since a JSX comment is harmless only where `//` is no comment. */
export function placesAboveLine(file: string, lines: string[], line: number): Place[] {
  const isFree = !BINDS_TO_NEXT_LINE.test(lines[line - 1] ?? "");
  const fitsMarkup = isFree && isAtEdgeOfText(lines, line);
  const inScript = [{ line, ...SLASHES }, ...(fitsMarkup ? [{ line, ...JSX }] : [])];
  switch (languageOf(file, lines)) {
    case "script":
      return line === 0 && lines[0]?.startsWith("#!") ? [] : inScript;
    case "astro":
      return [{ line, ...SLASHES }];
    case "component":
      if (contentStart("script", lines, line)) return inScript;
      if (contentStart("(?:pre|textarea|style)", lines, line)) return [];
      return fitsMarkup ? [{ line, ...HTML }] : [];
    case "markdown":
      return startsMarkdownBlock(lines, line) ? [{ line, ...HTML }] : [];
    case "css":
      return [{ line, ...BLOCK }];
    case "hash":
      return [{ line, ...HASH }];
    case "commentless":
      return [];
  }
}

/** The top of the file, or of the part of it that `line` is in. */
export function placesAtTop(file: string, lines: string[], line: number): Place[] {
  switch (languageOf(file, lines)) {
    case "script":
    case "css":
      return [{ line: afterPreamble(lines), ...BLOCK }];
    case "astro":
      return afterFrontMatter(lines) > 0 ? [{ line: 1, ...BLOCK }] : [];
    case "component": {
      const script = contentStart("script", lines, line);
      if (script) return [{ line: script, ...BLOCK }];
      // In Vue a comment at the top level holds for the next block alone.
      const template = file.endsWith(".vue")
        ? lines.findIndex((each) => /^<template\b/.test(each))
        : 0;
      return [{ line: Math.max(template, 0), ...HTML }];
    }
    case "markdown":
      return [{ line: afterFrontMatter(lines), ...HTML }];
    case "hash":
      return [{ line: afterPreamble(lines), ...HASH }];
    case "commentless":
      return [];
  }
}
