// Converts between a Vim buffer and the text that a save would write. Vim holds a NUL as a newline.
import type { BufferFormat } from "../protocol/vim";
import { BOM, withoutBom } from "./fixes";

export interface VimBuffer {
  lines: string[];
  format: BufferFormat;
}

export const LINE_BREAKS = { unix: "\n", dos: "\r\n", mac: "\r" } as const;

export function toText({ lines, format }: VimBuffer): string {
  const lineBreak = LINE_BREAKS[format.fileformat];
  const saved = lines.map((line) => {
    const withNuls = line.replaceAll("\n", "\0");
    // In a Mac file Vim holds a line feed as a carriage return.
    return format.fileformat === "mac" ? withNuls.replaceAll("\r", "\n") : withNuls;
  });
  return (format.bom ? BOM : "") + saved.join(lineBreak) + (format.finalNewline ? lineBreak : "");
}

/** Decides as Vim does when it reads a file. A text without line breaks keeps its format. */
function fileformatOf(text: string, was: BufferFormat["fileformat"]): BufferFormat["fileformat"] {
  if (/(?<!\r)\n/.test(text)) return "unix";
  if (text.includes("\n")) return "dos";
  return text.endsWith("\r") ? "mac" : text.includes("\r") && was !== "mac" ? "unix" : was;
}

export function fromText(text: string, was: BufferFormat): VimBuffer {
  const body = withoutBom(text);
  const fileformat = fileformatOf(body, was.fileformat);
  const lines = body.split(LINE_BREAKS[fileformat]).map((line) => line.replaceAll("\0", "\n"));
  const finalNewline = lines.length > 1 && lines.at(-1) === "";
  if (finalNewline) lines.pop();
  return { lines, format: { fileformat, bom: body !== text, finalNewline } };
}

/** Vim's strings can hold neither a NUL nor half a character. */
export function forVim(message: string): string {
  return message.replaceAll("\0", "^@").toWellFormed();
}
