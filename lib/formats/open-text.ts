// Opening a file of text: its encoding, then its format.
import { firstLines, sniffDialect } from "./delimited/dialect.ts";
import { readDelimited } from "./delimited/read.ts";
import { declaredCodePage, HEAD_BYTES, jsonFormatOf, markupFormatOf, tabularFormatOf } from "./detect.ts";
import { readJson } from "./json/read.ts";
import { refuseByRoot, unreadable } from "./kinds.ts";
import { readKeyValues } from "./kv.ts";
import { readTextLines } from "./lines.ts";
import type { InputFormat, InputOptions } from "./options.ts";
import type { FormatContext } from "./context.ts";
import type { Source } from "./source.ts";
import { readAt } from "./text/blocks.ts";
import { type OpenText, withText } from "./text/encoding.ts";
import { headOf, isUtf8File } from "./text/file.ts";

type Reader = (path: string, options: InputOptions, context: FormatContext) => Source | Promise<Source>;

/** The formats that are not delimited. Those that need a library are loaded when they turn up. */
const READERS: Partial<Record<InputFormat, Reader>> = {
  json: (path, options, context) => readJson(path, "json", options, context),
  ndjson: (path, options, context) => readJson(path, "ndjson", options, context),
  lines: readTextLines,
  kv: readKeyValues,
  xml: async (...given) => (await import("./xml/read.ts")).readXml(...given),
  html: async (...given) => (await import("./html/read.ts")).readHtml(...given),
  fixed: async (...given) => (await import("./fixed/read.ts")).readFixed(...given),
};

function isBinary(head: string): boolean {
  // eslint-disable-next-line no-control-regex
  const controls = head.replace(/[^\0-\x08\x0e-\x19]/g, "").length;
  return controls > Math.max(8, head.length / 20);
}

/** The format given by the options or the file's first bytes. Undefined means that its lines must be examined. */
function plainFormatOf(head: string, extension: string, options: InputOptions): InputFormat | undefined {
  if (options.format !== undefined) return options.format;
  if (isBinary(head)) throw unreadable("not text, Parquet or a workbook");
  if (options.pattern !== undefined) return "kv";
  if (options.widths !== undefined) return "fixed";
  const markup = markupFormatOf(head, extension);
  if (markup === "xml") refuseByRoot(head);
  if (markup) return markup;
  const isDelimited = (options.delimiter ?? options.quote) !== undefined;
  if (isDelimited && !extension.includes("json")) return undefined;
  return extension === "fwf" ? "fixed" : jsonFormatOf(head, options.path === undefined ? extension : "json");
}

async function readText(
  { text, utf8Path }: OpenText,
  extension: string,
  options: InputOptions,
  context: FormatContext,
): Promise<Source> {
  const stated = plainFormatOf(headOf(text, HEAD_BYTES), extension, options);
  const read = stated && READERS[stated];
  const checksText = stated === "json" || stated === "ndjson";
  if (read) return read(await utf8Path(checksText), options, context);
  const first = firstLines(text, options.skip);
  const isTabs = (stated ?? extension) === "tsv";
  const sniffed = sniffDialect(
    first,
    stated === "tsv" ? { delimiter: "\t", ...options } : options,
    isTabs ? "\t" : ",",
  );
  const isTable = (stated ?? options.delimiter ?? options.quote ?? options.header ?? options.headerRows) !== undefined;
  const texts = first.map(([line]) => line);
  const format = isTable ? "csv" : tabularFormatOf(texts, sniffed, extension);
  if (format !== "csv") return (READERS[format] as Reader)(await utf8Path(), options, context);
  const source = await readDelimited(text, sniffed, options, context);
  return isTabs && source.names.length <= 1 ? { ...source, info: { ...source.info, format: "tsv" } } : source;
}

/** The file's line ending and byte-order mark, where they differ from what Sluice writes by default. */
function framingOf(head: Buffer): { newline?: "crlf"; bom?: true } {
  const hasMark = /^(efbbbf|fffe|feff|0000feff)/.test(head.toString("hex", 0, 4));
  const firstBreak = /\r\0*\n|\n/.exec(head.toString("latin1"))?.[0];
  return { ...(firstBreak?.startsWith("\r") && { newline: "crlf" }), ...(hasMark && { bom: true }) };
}

/** A declared code page is believed unless the file is UTF-8, which text in a code page all but never is by chance. */
function encodingOf(path: string, head: Buffer, { encoding }: InputOptions): string | undefined {
  const declared = encoding === undefined ? declaredCodePage(head) : undefined;
  return declared === undefined || isUtf8File(path) ? encoding : declared;
}

/** `extension` is in lower case, with no `.gz`. */
export async function openText(
  path: string,
  extension: string,
  options: InputOptions,
  context: FormatContext,
): Promise<Source> {
  const head = readAt(path, 0, HEAD_BYTES);
  return withText(path, head, encodingOf(path, head, options), context, async (open, own) => {
    const source = await readText(open, extension, options, own);
    const { format, ...details } = source.info;
    return { ...source, info: { format, encoding: open.encoding, ...details, ...framingOf(head) } };
  });
}

/** The tables of a web page; undefined for any other text. */
export async function tablesOfPage(
  path: string,
  extension: string,
  options: InputOptions,
  context: FormatContext,
): Promise<{ name: string; position: number }[] | undefined> {
  const head = readAt(path, 0, HEAD_BYTES);
  const quiet = { ...context, warn: () => undefined };
  return withText(path, head, encodingOf(path, head, options), quiet, async ({ text, utf8Path }) => {
    if (plainFormatOf(headOf(text, HEAD_BYTES), extension, options) !== "html") return undefined;
    return (await import("./html/read.ts")).tablesOfData(await utf8Path(), context.tick);
  });
}
