// Files as relations. A reader lays a text file's columns out as Parquet, so every scan is of Parquet, on all threads.
import { columnName } from "../../formats/columns/parquet.ts";
import { LineFile, type LinesContext } from "../../formats/json/scan/line-file.ts";
import { TAG } from "../../formats/json/scan/slots.ts";
import type { CellLayout, CellSource, DocumentLayout } from "../../formats/source.ts";
import type { Column } from "../../table/column.ts";
import type { Database, LoadedItems } from "../../table/database.ts";
import { columnOfValue } from "../../table/json/encode.ts";
import { QuotedText } from "../../table/json/quoted.ts";
import { type CopyableRows, type Plan, scan } from "../../table/plan/nodes.ts";
import {
  FileScan,
  identifier,
  type LazyFile,
  list,
  literal,
  Name,
  raw,
  sql,
  type Sql,
} from "../../table/sql/fragment.ts";
import { scannedTable, type Table } from "../../table/table.ts";
import { SluiceError } from "../../values/errors.ts";

const parquet = (path: string): Sql => sql`read_parquet(${literal(path)}, hive_partitioning = false)`;

export interface CopyableFile extends CopyableRows {
  readonly layout: Pick<CellLayout, "has" | "rowBlocks">;
}

/** The file from which each row of a plan has one row, if there is one. */
export function copyableRowsOf(plan: Plan): CopyableFile | undefined {
  if (plan.kind === "scan") return plan.copyable as CopyableFile | undefined;
  if (plan.kind === "group" || plan.kind === "union") return undefined;
  if (plan.kind === "beside") return copyableRowsOf(plan.left);
  if (plan.kind !== "join") return copyableRowsOf(plan.input);
  return plan.how === "full" ? undefined : copyableRowsOf(plan.how === "right" ? plan.right : plan.left);
}

interface TextFile {
  readonly rows: number;
  /** The number of each column in the file. */
  readonly columns: ReadonlyMap<Name, number>;
  fileWith(columns: readonly number[]): string;
  /** A column's value, given its text in the file. It is called only once that column is laid out. */
  valueOf(column: number, text: Sql): Sql;
}

/** Only the columns that a query uses are laid out for it. */
function textScan({ rows, columns, fileWith, valueOf }: TextFile, copyable: CopyableFile): Plan {
  const { position } = copyable;
  const numberOf = (name: Name): number => columns.get(name) as number;
  const file: LazyFile = {
    layOut(names) {
      const path = fileWith(names.map(numberOf));
      const values = names.map((name) => sql`${valueOf(numberOf(name), raw(columnName(numberOf(name))))} as ${name}`);
      return sql`(select file_row_number as ${position}, ${list(values)} from ${parquet(path)})`;
    },
  };
  const source = (used: ReadonlySet<Name>): Sql => {
    const wanted = [...columns.keys()].filter((name) => used.has(name));
    if (rows > 0 && wanted.length > 0) return new FileScan(file, wanted);
    const nulls = wanted.map((name) => sql`null::varchar as ${name}`);
    return sql`(select ${list([sql`range as ${position}`, ...nulls])} from range(${rows}))`;
  };
  return { ...scan(source, position), copyable };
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
  const file: TextFile = {
    rows,
    columns: numbers,
    fileWith: (columns) => layout.fileWith(columns),
    valueOf: (column, text) => (hasNulls(column) ? sql`nullif(${text}, '')` : text),
  };
  const plan = textScan(file, { position, columns: numbers, layout });
  const columns = schema.map(({ cells, words }, index): Column => ({
    storage: "cell",
    name: names[index] as string,
    sql: ids[index] as Name,
    cells,
    freeOf: layout.freeOf,
    words,
    isDeclaredText: cells.kind === "text" && cells.isDeclared,
  }));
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
  const textFile: TextFile = {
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
  };
  const lines = { has: () => file.has(file.itemColumn), rowBlocks: () => file.rowBlocks() };
  const plan = textScan(textFile, { position, item, columns: new Map(), layout: lines });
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
    const plan = scan((used) => {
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
