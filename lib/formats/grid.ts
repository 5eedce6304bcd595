// Rows of text cells from a format that is not delimited. They are read through a copy as CSV, so that their header,
// totals, types and rejects are exactly those of CSV.
import type { FormatContext } from "./context.ts";
import { firstLines, sniffDialect } from "./delimited/dialect.ts";
import { readDelimited } from "./delimited/read.ts";
import { csvLine } from "./delimited/records.ts";
import { writeText } from "./files/line-file.ts";
import type { InputOptions } from "./options.ts";
import type { CellSource } from "./source.ts";

export type AddRow = (cells: readonly string[]) => void;

/** `fill` must add one row for each line of the source, so that line numbers are right. `info` is reported as it is. */
export async function readGrid(
  fill: (addRow: AddRow) => void,
  info: CellSource["info"],
  given: InputOptions,
  context: FormatContext,
): Promise<CellSource> {
  const path = context.tempPath("csv");
  const options = { ...given, delimiter: ",", quote: '"' };
  const { comment } = options;
  const lineOf = (cells: readonly string[]): string =>
    comment !== undefined && cells[0]?.startsWith(comment) ? `${comment}\n` : csvLine(cells);
  writeText(path, (writer) => fill((cells) => writer.write(lineOf(cells))));
  const text = { path, start: 0 };
  const first = firstLines(text, options.skip);
  return readDelimited(text, sniffDialect(first, options, ","), options, context, info);
}
