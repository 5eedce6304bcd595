// Finding out what a file is. Its content decides; its name only breaks a tie.
import { statSync } from "node:fs";
import { SluiceError } from "../values/errors.ts";
import { limits, overLimit } from "../values/limits.ts";
import { HEAD_BYTES } from "./detect.ts";
import { refuseByStart, unreadable } from "./kinds.ts";
import { openText, tablesOfPage } from "./open-text.ts";
import { type InputOptions, WORKBOOK_FORMATS } from "./options.ts";
import type { FormatContext } from "./context.ts";
import type { InputFile, Source } from "./source.ts";
import { readAt } from "./text/blocks.ts";
import { gunzipFile } from "./text/gzip.ts";
import type { WorkbookKind } from "./workbook/book.ts";
import { workbookKindOf } from "./workbook/kind.ts";

/** A file that is no longer gzipped. */
export interface Identified {
  readonly kind: "parquet" | WorkbookKind | "zip" | "text";
  readonly path: string;
  /** In lower case, with no `.gz`. */
  readonly extension: string;
  readonly wasGzipped: boolean;
}

function isWholeParquet(path: string, head: Buffer, extension: string, { format }: InputOptions): boolean {
  const startsSo =
    head.toString("latin1", 0, 4) === "PAR1" && head.subarray(4).some((byte) => byte < 9 || byte === 0x15);
  const isNamedSo = format === "parquet" || (extension === "parquet" && head.length < 12);
  if (!startsSo && !isNamedSo) return false;
  const tail = readAt(path, Math.max(0, statSync(path).size - 4), 4).toString();
  if (startsSo && tail === "PAR1") return true;
  throw new SluiceError(
    "bad-parquet",
    "the file is not a whole Parquet file: it may be cut short. Send the whole file.",
  );
}

async function kindOf(
  path: string,
  extension: string,
  options: InputOptions,
  context: FormatContext,
): Promise<Identified["kind"]> {
  const head = readAt(path, 0, HEAD_BYTES);
  const isZip = /^504b(0304|0506|0708)/.test(head.toString("hex", 0, 4));
  if (!isZip && isWholeParquet(path, head, extension, options)) return "parquet";
  const workbook = await workbookKindOf(path, head, options.format ?? extension, context.tick);
  if (workbook) return workbook;
  if (isZip) return "zip";
  refuseByStart(head);
  if (WORKBOOK_FORMATS.some((format) => format === options.format))
    throw unreadable(`not a workbook, though input.format says ${options.format}. Leave that out to have it detected`);
  return "text";
}

export async function identify(
  { path: given, name }: InputFile,
  options: InputOptions,
  context: FormatContext,
): Promise<Identified> {
  const { size } = statSync(given);
  if (size > limits.inputBytes)
    throw overLimit(
      `the input has ${size.toLocaleString("en-US")} bytes`,
      limits.inputBytes,
      "Split it, and run a batch.",
    );
  if (size === 0) context.warn("empty-input", "the file has no bytes, so it was read as no rows");
  const extension = /\.(\w+)$/.exec(name.toLowerCase().replace(/\.gz(ip)?$/, ""))?.[1] ?? "";
  const start = readAt(given, 0, 2).toString("hex");
  const wasGzipped = start === "1f8b" || (/\.gz$/i.test(name) && "1f".startsWith(start));
  if (wasGzipped && size < 2) throw new SluiceError("bad-gzip", "the gzip file is cut short. Send the whole file.");
  const path = wasGzipped ? await gunzipFile(given, size, context) : given;
  return { kind: await kindOf(path, extension, options, context), path, extension, wasGzipped };
}

/** A collection that has been found, and is checked whole when it is read. */
export interface Found {
  /** Set for one of the sheets that `input.sheet: "*"` asks for. */
  readonly sheet?: string;
  read(context: FormatContext): Promise<Source>;
}

/** The collections in a file: one, or its sheets. */
export async function collectionsIn(file: Identified, options: InputOptions, context: FormatContext): Promise<Found[]> {
  const { kind, path, extension } = file;
  const isEverySheet = options.sheet === "*";
  if (kind === "zip") throw unreadable("a ZIP inside a ZIP. Unpack one of them");
  if (kind === "parquet") return [{ read: async () => ({ kind, info: { format: kind }, path }) }];
  if (kind !== "text") {
    const sheets = await (await import("./workbook/read.ts")).openWorkbook(path, kind, options, context);
    return sheets.map(({ name, read }) => ({ sheet: isEverySheet ? name : undefined, read }));
  }
  const tables = isEverySheet ? await tablesOfPage(path, extension, options, context) : undefined;
  const readerOf =
    (sheet: number | undefined): Found["read"] =>
    (own) =>
      openText(path, extension, { ...options, sheet }, own);
  if (tables) return tables.map(({ name, position }) => ({ sheet: name, read: readerOf(position) }));
  return [{ read: (own) => openText(path, extension, options, own) }];
}
