// A table as GitHub Flavored Markdown.
import { isNull, type Item, textOf } from "../../values/item.ts";
import { toJson } from "../../values/json-write.ts";
import { writeText } from "../files/line-file.ts";
import type { FormatContext } from "../context.ts";

/** What would end a cell or be read as mark-up. An underscore inside a word and a lone `&` or `]` are only text. */
const MARK_UP = /[\\|`*~<[]|&(?=#?\w+;)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;

function cellOf(item: Item | undefined): string {
  const text = textOf(item) ?? (isNull(item) ? "" : toJson(item as Item));
  return text.replace(MARK_UP, "\\$&").replace(/\r\n?|\n/g, "<br>");
}

export function writeMarkdown(
  path: string,
  names: readonly string[],
  rows: Iterable<readonly Item[]>,
  newline: string,
  context: FormatContext,
): void {
  const lineOf = (cells: readonly Item[]): string =>
    `| ${names.map((_, at) => cellOf(cells[at])).join(" | ")} |${newline}`;
  writeText(path, (writer) => {
    if (names.length > 0) writer.write(`${lineOf(names)}|${" --- |".repeat(names.length)}${newline}`);
    for (const row of rows) {
      context.tick();
      if (names.length > 0) writer.write(lineOf(row));
    }
  });
}
