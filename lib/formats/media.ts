// The file extensions and media types of the output formats.
import { type FormatName, WORKBOOK_FORMATS } from "./options.ts";

/** How a result is written. */
export interface OutputFormat {
  readonly format: FormatName;
  readonly gzip: boolean;
}

/** Some bytes of a stored file, or a text. */
export type Slice = { readonly key: string; readonly from: number; readonly to: number } | { readonly text: string };

/** A result on disk. */
export interface Written extends OutputFormat {
  readonly path: string;
  /** The result is these, one after another, and there is nothing at `path`. */
  readonly slices?: readonly Slice[];
  /** Set for text that is not UTF-8. */
  readonly charset?: string;
  /** The result was split, and `path` is a ZIP of its files. */
  readonly isZip?: boolean;
  /** The result was split, and `path` is a folder that holds files of these names. */
  readonly files?: readonly string[];
}

/**
 * What `output.split` gives: one `file`, which is a ZIP or else a workbook with a sheet for each value; always a `zip`;
 * always `files`; `files-or-sheets`; or `nothing`, for a caller that wants the items.
 */
export type SplitInto = "file" | "zip" | "files" | "files-or-sheets" | "nothing";

const MEDIA: Record<FormatName, { extensions: readonly string[]; type: string; packed?: true }> = {
  csv: { extensions: ["csv"], type: "text/csv" },
  tsv: { extensions: ["tsv", "tab"], type: "text/tab-separated-values" },
  json: { extensions: ["json"], type: "application/json" },
  ndjson: { extensions: ["ndjson", "jsonl"], type: "application/x-ndjson" },
  parquet: { extensions: ["parquet"], type: "application/vnd.apache.parquet", packed: true },
  xlsx: {
    extensions: ["xlsx"],
    type: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    packed: true,
  },
  lines: { extensions: ["txt"], type: "text/plain" },
  markdown: { extensions: ["md", "markdown"], type: "text/markdown" },
};

const FORMATS = Object.keys(MEDIA) as FormatName[];

export function isTextFormat(format: FormatName): boolean {
  return MEDIA[format].packed !== true;
}

/** A file name's ending, with no dot in front: `csv`, `ndjson.gz`. */
export function extensionOf({ format, gzip, isZip }: Omit<Written, "path">): string {
  if (isZip) return "zip";
  return `${MEDIA[format].extensions[0]}${gzip ? ".gz" : ""}`;
}

export function contentTypeOf({ format, gzip, isZip, charset = "utf-8" }: Omit<Written, "path">): string {
  if (isZip) return "application/zip";
  if (gzip) return "application/gzip";
  return isTextFormat(format) ? `${MEDIA[format].type}; charset=${charset}` : MEDIA[format].type;
}

/** Whether the bytes are UTF-8 text. */
export function isPlainText({ format, gzip, isZip, charset }: Written): boolean {
  return isTextFormat(format) && !gzip && !isZip && charset === undefined;
}

/** The format of a result when nothing says: the input's own, or the nearest that can be written. */
export function formatLike(input: string | undefined): FormatName {
  if (WORKBOOK_FORMATS.some((format) => format === input)) return "xlsx";
  if (input === "html" || input === "fixed") return "csv";
  return FORMATS.find((format) => format === input) ?? "json";
}

/** What a file name (`out.CSV.gz`) or a format's name (`csv`, `markdown`, `csv.gz`) asks for. */
export function outputFormatOfName(name: string): OutputFormat | undefined {
  const parts = name.toLowerCase().split(".");
  const gzip = parts.at(-1) === "gz";
  const ending = parts.at(gzip ? -2 : -1) ?? "";
  const format = FORMATS.find((candidate) => candidate === ending || MEDIA[candidate].extensions.includes(ending));
  return format && { format, gzip };
}

export function formatOfContentType(contentType: string): FormatName | undefined {
  const type = contentType.split(";")[0]?.trim().toLowerCase();
  return FORMATS.find((format) => MEDIA[format].type === type);
}
