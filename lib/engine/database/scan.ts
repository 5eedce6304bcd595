// Files as relations. A reader lays a text file's columns out as Parquet, so every scan is of Parquet, on all threads.
import { columnName } from "../../formats/columns/parquet.ts";
import { LineFile, type LinesContext } from "../../formats/json/scan/line-file.ts";
import { TAG } from "../../formats/json/scan/places.ts";
import type { CellSource, DocumentLayout } from "../../formats/source.ts";
import type { Column } from "../../table/column.ts";
import type { Database, LoadedItems } from "../../table/database.ts";
import { columnOfValue } from "../../table/json/encode.ts";
import { QuotedText } from "../../table/json/quoted.ts";
import { type Plan, scan } from "../../table/plan/nodes.ts";
import { identifier, list, literal, Name, raw, sql, type Sql } from "../../table/sql/fragment.ts";
import { scannedTable, type Table } from "../../table/table.ts";
import { SluiceError } from "../../values/errors.ts";
import { offerRows } from "../write/row-offers.ts";

const parquet = (path: string): Sql => sql`read_parquet(${literal(path)}, hive_partitioning = false)`;

interface LaidOut {
  readonly rows: number;
  /** The number of each column in the file. */
  readonly columns: ReadonlyMap<Name, number>;
  fileWith(columns: readonly number[]): string;
  /** A column's value, given its text in the file. */
  valueOf(column: number, text: Sql): Sql;
}

/** Only the columns that a query uses are laid out for it. */
function laidOutScan(position: Name, { rows, columns, fileWith, valueOf }: LaidOut): Plan {
  return scan(({ used }) => {
    const wanted = [...columns].filter(([name]) => used.has(name));
    if (rows === 0 || wanted.length === 0) {
      const nulls = wanted.map(([name]) => sql`null::varchar as ${name}`);
      return sql`(select ${list([sql`range as ${position}`, ...nulls])} from range(${rows}))`;
    }
    const path = fileWith(wanted.map(([, column]) => column));
    const values = wanted.map(([name, column]) => sql`${valueOf(column, raw(columnName(column)))} as ${name}`);
    return sql`(select file_row_number as ${position}, ${list(values)} from ${parquet(path)})`;
  }, position);
}

export function scanCells(db: Database, source: CellSource): Table {
  const { names, schema, layout, lineOf, rows } = source;
  const ids = names.map(() => new Name());
  const numbers = new Map(ids.map((id, column) => [id, column]));
  const position = new Name();
  const hasNulls = (column: number): boolean => {
    const cells = schema[column]?.cells;
    return layout.hasEmpty[column] === true && !(cells?.kind === "text" && cells.keepEmpty);
  };
  const plan = laidOutScan(position, {
    rows,
    columns: numbers,
    fileWith: (columns) => layout.fileWith(columns),
    valueOf: (column, text) => (hasNulls(column) ? sql`nullif(${text}, '')` : text),
  });
  offerRows(plan, { position, columns: numbers, layout });
  const columns = schema.map(({ cells, words }, index): Column => {
    return {
      storage: "cell",
      name: names[index] as string,
      sql: ids[index] as Name,
      cells,
      freeOf: layout.freeOf,
      words,
      isDeclaredText: cells.kind === "text" && cells.isDeclared,
    };
  });
  return { ...scannedTable(db, plan, position, lineOf), columns, open: names.length === 0 };
}

/** A field's JSON, given its column. */
function fieldOf(file: LineFile, column: number, name: Name): Sql {
  const form = file.formOf(column);
  if (form === "json") return name;
  if (form === "bare") return new QuotedText(name);
  const json = sql`json_extract(substr(${name}, 2), '$')::varchar`;
  return new QuotedText(name, { condition: sql`starts_with(${name}, ${literal(TAG)})`, json });
}

/** The items and each of their fields are columns of text, so DuckDB parses only what lies deeper. */
export function scanDocuments(layout: DocumentLayout, rows: number, context: LinesContext): LoadedItems {
  const { path, shape, firstPass } = layout;
  const file = new LineFile(path, shape.fields.keys(), context, firstPass);
  const item = new Name();
  const position = new Name();
  const columns = new Map([[item, file.itemColumn]]);
  const fields = new Map<string, Sql>();
  for (const field of shape.fields.keys()) {
    const name = new Name();
    columns.set(name, file.columnOf(field));
    fields.set(field, fieldOf(file, file.columnOf(field), name));
  }
  const plan = laidOutScan(position, {
    rows,
    columns,
    fileWith: (wanted) => file.fileWith(wanted),
    valueOf(column, text) {
      if (column === file.itemColumn) return text;
      // Equal values must have equal text, so `1.50` and `"\u00e9"` are printed anew.
      const filled = sql`nullif(${text}, '')`;
      const isReprinted = file.formOf(column) === "json" && file.isIrregular(column);
      return isReprinted ? sql`json_extract(${filled}, '$')::varchar` : filled;
    },
  });
  const lines = { has: () => file.has(file.itemColumn), rowBlocks: () => file.rowBlocks() };
  offerRows(plan, { position, item, columns: new Map(), layout: lines });
  return { plan, item, fields, position, shape };
}

export async function scanParquet(db: Database, path: string): Promise<{ table: Table; rows: number }> {
  const file = parquet(path);
  try {
    const described = await db.describe(sql`select * from ${file}`);
    const [[rows] = []] = await db.rows(sql`select count(*) from ${file}`);
    const fields = described.map(({ name, type }) => ({ name, type, sql: new Name() }));
    const renamed = list(fields.map((field) => sql`${identifier(field.name)} as ${field}`));
    const position = new Name();
    // A column of this name hides DuckDB's own, and counting the rows instead puts the scan on one thread.
    const isHidden = described.some(({ name }) => name.toLowerCase() === "file_row_number");
    const number = raw(isHidden ? "row_number() over () - 1" : "file_row_number");
    const plan = scan(({ used }) => {
      const numbered = used.has(position) ? sql`${renamed}, ${number} as ${position}` : renamed;
      return sql`(select ${numbered} from ${file})`;
    }, position);
    const table = scannedTable(db, plan, position);
    const columns = fields.map((field) => columnOfValue(table, field.name, field, false));
    return { table: { ...table, columns }, rows: Number(rows) };
  } catch (error) {
    if (!(error instanceof SluiceError) || !error.code.startsWith("bad-")) throw error;
    throw new SluiceError("bad-parquet", `the Parquet file is damaged or cut short: ${error.message}`, {
      cause: error,
    });
  }
}
