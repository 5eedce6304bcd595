// A collection as a file of each output format. Text is UTF-8 here.
import { writeFileSync } from "node:fs";
import { writeText } from "../../formats/files/line-file.ts";
import { writeLines } from "../../formats/lines.ts";
import { writeMarkdown } from "../../formats/output/markdown.ts";
import type { FormatName } from "../../formats/options.ts";
import type { TextStyle } from "../../formats/output/style.ts";
import type { Column } from "../../table/column.ts";
import { itemJson, valueJson } from "../../table/json/encode.ts";
import { asWritten } from "../../table/types/as-written.ts";
import { linesOf } from "../../table/rows/bridge.ts";
import { list, NULL_SQL, type Sql, sql } from "../../table/sql/fragment.ts";
import { columnsNamed, namesOf, selectInOrder } from "../../table/table.ts";
import type { Item } from "../../values/item.ts";
import { toJson } from "../../values/json-write.ts";
import { limits, overLimit } from "../../values/limits.ts";
import { fromWire } from "../../values/wire.ts";
import { copyItems } from "./copy-rows.ts";
import type { Flow } from "../flow.ts";
import type { Workspace } from "../workspace.ts";
import { writeDelimited } from "./delimited.ts";
import { writeParquet } from "./parquet.ts";

/** Gives the number of rows written. */
type Writer = (work: Workspace, flow: Flow, path: string, style: TextStyle) => Promise<number>;

export function tooManyRows(): Error {
  return overLimit("the result has too many rows", limits.outputRows, "Add a filter, slice or sample.");
}

/** Let `write` consume the items, and count them. */
async function counted<Each>(items: Iterable<Each>, write: (items: Iterable<Each>) => unknown): Promise<number> {
  let count = 0;
  function* counting(): Generator<Each> {
    for (const item of items) {
      if (++count > limits.outputRows) throw tooManyRows();
      yield item;
    }
  }
  await write(counting());
  return count;
}

function jsonWriter(prefix: string, separator: string, suffix: string, empty: string): Writer {
  const fromItems = (items: Iterable<Item>, path: string): void =>
    writeText(path, (writer) => {
      let before = prefix;
      for (const item of items) {
        writer.write(before + toJson(item));
        before = separator;
      }
      writer.write(suffix);
    });
  return async (work, flow, path) => {
    let count: number;
    if (flow.isTable) {
      const table = await flow.table();
      const db = await work.session();
      const layout = { prefix, separator, suffix };
      const copied = copyItems(work, table, path, layout);
      count = await (copied ?? db.copyLines(selectInOrder(table, [itemJson(table, "output")]), path, layout));
    } else count = await counted(await flow.items(), (items) => fromItems(items, path));
    if (count === 0) writeFileSync(path, empty);
    return count;
  };
}

const markdownWriter: Writer = async (work, flow, path, { newline }) => {
  const table = await flow.table();
  // As text, a rounded number keeps the zeros at its end.
  const rounded = columnsNamed(table, Object.keys(work.recipe.output.places ?? {}));
  const asText = (column: Column): Sql => sql`coalesce(to_json(${asWritten(table, column)})::varchar, 'null')`;
  const cells = table.columns.map((column) => (rounded.includes(column) ? asText(column) : valueJson(table, column)));
  const lines = await linesOf(table, sql`'[' || concat_ws(',', ${cells.length > 0 ? list(cells) : NULL_SQL}) || ']'`);
  function* rows(): Generator<readonly Item[]> {
    for (const line of lines) yield fromWire(line) as Item[];
  }
  return counted(rows(), (each) => writeMarkdown(path, namesOf(table), each, newline, work));
};

export const WRITERS: Record<FormatName, Writer> = {
  csv: writeDelimited,
  tsv: writeDelimited,
  json: jsonWriter("[\n", ",\n", "\n]\n", "[]\n"),
  ndjson: jsonWriter("", "\n", "\n", ""),
  parquet: writeParquet,
  xlsx: async (work, flow, path) => {
    const table = await flow.table();
    return (await import("./workbook.ts")).writeSheets(work, table, [{ name: "Result", table }], path);
  },
  markdown: markdownWriter,
  lines: async (_, flow, path, { newline }) => counted(await flow.items(), (items) => writeLines(items, path, newline)),
};
