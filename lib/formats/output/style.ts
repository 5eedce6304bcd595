// How a text result is laid out: what the recipe says, else with `like: input` what the input had, else the defaults.
import type { InputInfo } from "../../values/report.ts";
import type { FormatName, OutputOptions } from "../options.ts";

export interface TextStyle {
  readonly delimiter: string;
  readonly newline: "\n" | "\r\n";
  readonly quoteAll: boolean;
  /** In lower case. */
  readonly encoding: string;
  readonly bom: boolean;
}

const PLAIN: TextStyle = { delimiter: ",", newline: "\n", quoteAll: false, encoding: "utf-8", bom: false };

/** JSON is always UTF-8 with no mark, as its standard asks. */
const STYLED: readonly FormatName[] = ["csv", "tsv", "lines", "markdown"];

function encodingName(given: string): string {
  const name = given.toLowerCase().replace(/^utf_?(\d)/, "utf-$1");
  return name
    .replace(/-sig$/, "")
    .replace(/^(utf-(?:16|32))$/, "$1le")
    .replace(/-([lb]e)$/, "$1");
}

export const isUnicode = (encoding: string): boolean => encoding.startsWith("utf-");

export function textStyleOf(format: FormatName, output: OutputOptions, input: InputInfo | undefined): TextStyle {
  if (!STYLED.includes(format)) return PLAIN;
  const like = output.like === undefined ? undefined : input;
  const encoding = encodingName(output.encoding ?? String(like?.encoding ?? PLAIN.encoding));
  // The space after a delimiter is no part of it.
  const likeDelimiter = typeof like?.delimiter === "string" ? like.delimiter.replace(/(?<=.) $/s, "") : undefined;
  // Few programs can tell UTF-16 without its mark.
  const needsMark = /^utf-(16|32)/.test(encoding) || /-sig$/i.test(output.encoding ?? "");
  const usualMark = like && output.encoding === undefined ? like.bom === true : needsMark || like?.bom === true;
  return {
    delimiter: format === "tsv" ? "\t" : (output.delimiter ?? likeDelimiter ?? PLAIN.delimiter),
    newline: (output.newline ?? like?.newline) === "crlf" ? "\r\n" : "\n",
    quoteAll: output.quote === "all",
    encoding,
    bom: output.bom ?? (usualMark && isUnicode(encoding)),
  };
}
