// The schemas of a recipe's `input` and `output` options.
import * as z from "zod";
import type { Named } from "../columns/headers.ts";
import type { DeclaredType } from "../schema/declare.ts";

export const WORKBOOK_FORMATS = ["xlsx", "xls", "xlsb", "ods"] as const;
export const INPUT_FORMATS = [
  "csv",
  "tsv",
  "json",
  "ndjson",
  "parquet",
  ...WORKBOOK_FORMATS,
  "xml",
  "html",
  "fixed",
  "lines",
  "kv",
] as const;
export const OUTPUT_FORMATS = ["csv", "tsv", "json", "ndjson", "parquet", "xlsx", "lines", "markdown"] as const;

const MOST_HEADER_ROWS = 10;
const MOST_PLACES = 15;

export type InputFormat = (typeof INPUT_FORMATS)[number];
export type FormatName = (typeof OUTPUT_FORMATS)[number];

/** A recipe's `input`. Whatever is left out is detected. */
export const inputOptions = z.strictObject({
  format: z.enum(INPUT_FORMATS).optional(),
  encoding: z.string().optional().describe("A character encoding, such as utf-8 or windows-1252."),
  delimiter: z.string().min(1).optional().describe("What stands between cells."),
  quote: z.string().max(1).optional().describe("The character around quoted cells; empty for none."),
  header: z
    .union([z.boolean(), z.array(z.string()).min(1)])
    .optional()
    .describe("Whether the first row names the fields, or the names for a file that has no header."),
  skip: z.int().nonnegative().optional().describe("Lines or sheet rows to pass over before the header."),
  headerRows: z.int().min(1).max(MOST_HEADER_ROWS).optional().describe("Header rows to join with spaces."),
  comment: z.string().min(1).optional().describe("Lines that start with this are passed over."),
  totals: z
    .enum(["skip", "keep"])
    .optional()
    .describe("`skip` passes over total rows; `keep` reads them with no warning."),
  widths: z.array(z.int().positive()).min(1).optional().describe("For fixed: the characters in each column."),
  sheet: z
    .union([z.string(), z.int()])
    .optional()
    .describe("A workbook's sheet or a page's table, by name or position; `*` for all."),
  source: z.string().min(1).optional().describe("Adds a last column of this name, with the file's or sheet's name."),
  path: z.string().optional().describe("Where the items are inside a JSON or XML document."),
  types: z.enum(["infer", "text"]).optional().describe("`text` turns type inference off."),
  decimal: z.enum([".", ","]).optional().describe("The decimal mark."),
  dateFormat: z.string().optional().describe("How dates are spelled, such as %d/%m/%Y."),
  pattern: z.string().optional().describe("For kv: a regular expression with the groups `key` and `value`."),
});

/** A recipe's `output`. */
export const outputOptions = z.strictObject({
  format: z.enum(OUTPUT_FORMATS).optional().describe("The input's format when left out."),
  delimiter: z.string().length(1).optional().describe("What stands between the cells of CSV."),
  header: z.boolean().optional().describe("Whether CSV and TSV start with the field names."),
  gzip: z.boolean().optional().describe("Compress a text format."),
  escapeFormulas: z.boolean().optional().describe("False leaves cells that a spreadsheet would run as they are."),
  like: z
    .literal("input")
    .optional()
    .describe("The input's delimiter, line ends, encoding, byte-order mark and decimal mark."),
  bom: z.boolean().optional().describe("Start with a byte-order mark."),
  newline: z.enum(["lf", "crlf"]).optional().describe("What ends a line."),
  quote: z.enum(["needed", "all"]).optional().describe("Which cells of CSV and TSV are quoted."),
  encoding: z.string().optional().describe("A character encoding, such as windows-1252."),
  decimal: z.enum([".", ","]).optional().describe("Rewrite every number with this decimal mark."),
  dateFormat: z.string().optional().describe("Rewrite every date so, such as %d.%m.%Y."),
  places: z
    .record(z.string(), z.int().min(0).max(MOST_PLACES))
    .optional()
    .describe("The decimal places of these fields."),
  split: z.string().optional().describe("Write a file, or a sheet, for each value of this field."),
  rejects: z
    .enum(["csv", "xlsx"])
    .optional()
    .describe("Also write the rejects as a file that can be mended and sent again."),
});

export type InputOptions = z.infer<typeof inputOptions> & {
  /** Added by the engine: the columns that the recipe declares. They find the header, and no reader infers them. */
  readonly declared?: readonly (Named & DeclaredType)[];
};
export type OutputOptions = z.infer<typeof outputOptions>;
