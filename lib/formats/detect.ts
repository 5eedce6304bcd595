// What kind of text a file holds. Its content decides; its extension only breaks a tie.
import type { Sniffed } from "./delimited/dialect.ts";

/** How much of a file's start tells its kind. */
export const HEAD_BYTES = 1 << 14;

const JSON_START =
  /^\s*(?:\/\/|\/\*|\{\s*(?:$|["'}/]|[\w$]+\s*:)|\[\s*(?:$|[[\]{"'/]|(?:-?[\d.][\d.eE+-]*|true|false|null|NaN|-?Infinity)\s*(?:,|$|\]\s*(?:$|[[{]|\/))))/;
const JSON_SCALAR = /^\s*(?:"(?:[^"\\\n]|\\.)*"|-?\d[\d.eE+-]*|true|false|null)\s*(?:\n|$)/;

/** `extension` is in lower case, with no `.gz`. */
export function jsonFormatOf(head: string, extension: string): "json" | "ndjson" | undefined {
  const named = extension === "json" ? "json" : /^(ndjson|jsonl)$/.test(extension) ? "ndjson" : undefined;
  // A CSV cell may start like JSON, but then a delimiter follows it on its line.
  const isCell = /^(csv|tsv|txt)$/.test(extension) && /^(\[[^[\]\n]*\]|\{[^{}\n]*\})[,;\t|]\S|^\/\//.test(head);
  if (JSON_START.test(head) && !isCell) return named ?? "json";
  const isTable = /[\r\n]/.test(head.trim()) && !JSON_SCALAR.test(head) && !/^[ \t]*[[{]/m.test(head);
  return isTable ? undefined : named;
}

const PAGE_START = /^<(!doctype html|(html|head|body|meta|style|link)[\s>])/i;

/** What may mark up a cell, on one line: an element of text alone, a lone tag, or HTML's formatting with any content. */
const CELL_MARKUP =
  /^(?:<([\w:]+)(?:\s[^<>]*)?>[^<\n]*<\/\1>|<(?:br|img)\b[^<>]*>|<([abipu]|em|strong|span|font|div|h\d)(?:\s[^<>]*)?>.*?<\/\2>)/i;

/** What follows the marked-up cells that the text starts with; empty if it starts with none. */
function afterCellMarkup(text: string): string {
  const markup = CELL_MARKUP.exec(text)?.[0];
  if (markup === undefined) return "";
  const rest = text.slice(markup.length);
  return /^[ \r\n]*</.test(rest) ? afterCellMarkup(rest.trimStart()) : rest;
}

/** Whether text is a web page or other XML. */
export function markupFormatOf(head: string, extension: string): "html" | "xml" | undefined {
  const text = head.trimStart();
  // Some headers put each name in angle brackets.
  if (!/^<[\p{L}_?!]/u.test(text) || /^<[\w ]*>([,;|]|\t<[\w ]*>[\t\r\n])/.test(text)) return undefined;
  const body = text.replace(/^(<\?[^>]*>\s*|<!--[^]*?-->\s*)+/, "");
  const isDeclared = /^<\?xml\s/.test(text);
  const hasCells = /<table[\s>]/i.test(body) && /<t[dh][\s>]/i.test(body);
  const startsAsPart = /^<(table|div|center|p|h\d|font|span|form|title|br)[\s>/]/i.test(body);
  // XML has no text outside its root, so `<b>Name</b>,<b>Qty</b>` is a header. A page may have, above its table.
  const outside = /^(xml|html?)$/.test(extension) ? "" : afterCellMarkup(text);
  const isDelimited = /^(csv|tsv|tab)$/.test(extension) && /^[,;|\t]/.test(outside);
  if (hasCells ? isDelimited : /^(\s*[^<\s]|\t<)/.test(outside)) return undefined;
  if (PAGE_START.test(body) || (hasCells && (startsAsPart || !isDeclared) && extension !== "xml")) return "html";
  if (isDeclared || extension === "xml") return "xml";
  if (/^html?$/.test(extension)) return "html";
  return /^(txt|text|log|lst|md)$/.test(extension) || !/<\/[\p{L}_]|\/>/u.test(body) ? undefined : "xml";
}

/** The code page that XML's declaration or a page's `meta` names. */
export function declaredCodePage(head: Buffer): string | undefined {
  const text = head.toString("latin1", 0, 4096);
  const named =
    /^\s*<\?xml[^>]*\sencoding=["']([\w-]+)/.exec(text) ?? /^\s*(?=<)[^]*<meta[^>]*charset=["']?([\w-]+)/i.exec(text);
  const name = named?.[1]?.toLowerCase();
  if (name === undefined || /^utf|ascii|unicode/.test(name)) return undefined;
  // What is sent as Latin-1 is Windows' superset of it, as browsers know.
  return /^(iso-8859-1|latin-?1)$/.test(name) ? "windows-1252" : name;
}

const PAIR = /^[\p{L}_][\p{L}\p{N}_ .-]{0,40}(::? |:$| ?=)/u;

/** For text that is not JSON. */
export function tabularFormatOf(
  texts: readonly string[],
  { width, agreement, rows }: Sniffed,
  extension: string,
): "csv" | "kv" | "lines" {
  if (/^(csv|tsv|tab)$/.test(extension)) return "csv";
  const filled = texts.filter((text) => text.trim() !== "" && !/^[#;]/.test(text));
  if (filled.length > 0 && filled.every((text) => PAIR.test(text)) && (filled.length > 1 || width === 1)) return "kv";
  if (!/^(txt|text|log|lst|md)$/.test(extension)) return "csv";
  const isProse = rows.length < 4 && rows.every(({ cells }) => cells.slice(1).every((cell) => cell.startsWith(" ")));
  return width > 1 && agreement > 0.6 && filled.length > 1 && !isProse ? "csv" : "lines";
}
