// Opening a file of text: its encoding, then its format.
import { statSync } from "node:fs";
import { firstLines, sniffDialect } from "./delimited/dialect.ts";
import { readDelimited } from "./delimited/read.ts";
import { declaredCodePage, HEAD_BYTES, jsonFormatOf, markupFormatOf, tabularFormatOf } from "./detect.ts";
import { readJson } from "./json/read.ts";
import { refuseByRoot, unreadable } from "./kinds.ts";
import { readKeyValues } from "./kv.ts";
import { readTextLines } from "./lines.ts";
import type { InputFormat, InputOptions } from "./options.ts";
import type { FormatContext, Source } from "./source.ts";
import { readAt, WORTH_A_THREAD_BYTES } from "./text/blocks.ts";
import { asUtf8, seemsUtf8 } from "./text/encoding.ts";
import { isUtf8File, isUtf8FileAside } from "./text/utf8.ts";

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

/** The format that the options or the file's start settle. Undefined leaves it to the look of its lines. */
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
  path: string,
  extension: string,
  options: InputOptions,
  context: FormatContext,
): Promise<Source> {
  const stated = plainFormatOf(readAt(path, 0, HEAD_BYTES).toString(), extension, options);
  const read = stated && READERS[stated];
  if (read) return read(path, options, context);
  const first = firstLines(path, options.skip);
  const isTabs = (stated ?? extension) === "tsv";
  const sniffed = sniffDialect(
    first,
    stated === "tsv" ? { delimiter: "\t", ...options } : options,
    isTabs ? "\t" : ",",
  );
  const isTable = (stated ?? options.delimiter ?? options.quote ?? options.header ?? options.headerRows) !== undefined;
  const texts = first.map(([text]) => text);
  const format = isTable ? "csv" : tabularFormatOf(texts, sniffed, extension);
  if (format !== "csv") return (READERS[format] as Reader)(path, options, context);
  const source = await readDelimited(path, first, sniffed, options, context);
  return isTabs && source.names.length <= 1 ? { ...source, info: { ...source.info, format: "tsv" } } : source;
}

/** Read a file while another core checks that it is UTF-8. If it is not, nothing has been reported. */
async function ifUtf8(
  path: string,
  context: FormatContext,
  read: (context: FormatContext) => Promise<Source>,
): Promise<Source | undefined> {
  const verdict = isUtf8FileAside(path);
  const warnings: [string, string][] = [];
  let isProven = false;
  const reject: FormatContext["reject"] = (row) => {
    if (!(isProven ||= isUtf8File(path))) throw new Error("the file is not UTF-8");
    context.reject(row);
  };
  const reading = read({
    tempPath: context.tempPath,
    tick: context.tick,
    reject,
    warn: (...warning) => void warnings.push(warning),
  });
  await Promise.allSettled([reading]);
  if (!(await verdict)) return undefined;
  for (const warning of warnings) context.warn(...warning);
  return reading;
}

/** How the file's lines end, and whether it has a byte-order mark, where that is not as Sluice writes by default. */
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
  const given = encodingOf(path, head, options);
  const isWorthTrying = statSync(path).size > WORTH_A_THREAD_BYTES && seemsUtf8(head, given);
  const tried = isWorthTrying
    ? await ifUtf8(path, context, (own) => readText(path, extension, options, own))
    : undefined;
  const text = tried ? { path, encoding: "utf-8" } : await asUtf8(path, head, given, context);
  const source = tried ?? (await readText(text.path, extension, options, context));
  const { format, ...details } = source.info;
  return { ...source, info: { format, encoding: text.encoding, ...details, ...framingOf(head) } };
}

/** The tables of a web page; undefined for any other text. */
export async function tablesOfPage(
  path: string,
  extension: string,
  options: InputOptions,
  context: FormatContext,
): Promise<{ name: string; position: number }[] | undefined> {
  const head = readAt(path, 0, HEAD_BYTES);
  const text = await asUtf8(path, head, encodingOf(path, head, options), { ...context, warn: () => undefined });
  const format = plainFormatOf(readAt(text.path, 0, HEAD_BYTES).toString(), extension, options);
  return format === "html" ? (await import("./html/read.ts")).tablesOfData(text.path, context.tick) : undefined;
}
