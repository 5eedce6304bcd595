// Files as relations. Each is read lazily, by every query that needs it.
import type { CellSource, DocumentLayout } from "../formats/source.ts";
import type { Column } from "../table/column.ts";
import type { Database, LoadedItems } from "../table/database.ts";
import { columnOfValue } from "../table/json/encode.ts";
import { type Plan, scan } from "../table/plan/nodes.ts";
import { withLineages } from "../table/reading/read.ts";
import { identifier, list, literal, Name, quoteText, raw, Sql, sql } from "../table/sql/fragment.ts";
import { scannedTable, type Table } from "../table/table.ts";
import { SluiceError } from "../values/errors.ts";

const LEAST_LINE_BYTES = 1 << 19;

/** Fewer rows are not worth a second thread. With more, the half that it passes over takes too much memory. */
const ROWS_TO_SPLIT = { least: 200_000, most: 5_000_000 };

interface Scan {
  readonly columns: Sql;
  /** The table function that reads the file from one of its rows on. */
  from(row: number): Sql;
  /** Given when the file can be entered at any row, and the query has enough to do for that to pay. */
  splitRows?(used: ReadonlySet<Name>): number | undefined;
}

/**
 * Numbering the rows puts the scan, and all that streams from it, on one thread. So it is left out unless the query
 * needs it, and then the file is read as two halves, each on a thread of its own.
 */
function numberedScan(position: Name, { columns, from, splitRows }: Scan): Plan {
  const numbered = (first: number): Sql =>
    sql`select ${columns}, row_number() over () + ${first - 1} as ${position} from ${from(first)}`;
  return scan(({ used, isSerial }) => {
    if (!used.has(position)) return sql`(select ${columns} from ${from(0)})`;
    const rows = isSerial ? 0 : (splitRows?.(used) ?? 0);
    if (rows < ROWS_TO_SPLIT.least || rows > ROWS_TO_SPLIT.most) return sql`(${numbered(0)})`;
    // The second thread must first pass over the first half, so it gets the smaller.
    const half = Math.round(0.55 * rows);
    return sql`((${numbered(0)} limit ${half}) union all ${numbered(half)})`;
  }, position);
}

/** Every column is text and nothing is sniffed. */
function readText(path: string, names: readonly Name[], longest: number, dialect: string): Sql {
  const columns = list(names.map((name) => sql`${name}: 'VARCHAR'`));
  const line = Math.max(LEAST_LINE_BYTES, longest + 16);
  const sizes = `max_line_size = ${line}, buffer_size = ${Math.max(16 * LEAST_LINE_BYTES, 2 * line)}`;
  const strict =
    "auto_detect = false, header = false, strict_mode = true, compression = 'none', hive_partitioning = false";
  return sql`read_csv(${literal(path)}, columns = {${columns}}, ${raw(`${dialect}, ${sizes}, ${strict}`)})`;
}

export function scanCells(db: Database, { names, types, layout, lineOf, rows, evidence }: CellSource): Table {
  const ids = Array.from({ length: layout.width }, () => new Name());
  const position = new Name();
  const quote = layout.quoted ? `'"'` : "''";
  // Told of CRLF, DuckDB 1.5.6 finds no rows at all. Left alone, it takes the first line's ending, which is the header's.
  const newline = layout.newline === "\n" ? ", new_line = '\\n'" : "";
  // A thread that starts in the middle of a file can take a line break inside quotes for the end of a record.
  const parallel = layout.isLineByLine || !layout.quoted;
  const dialect = `delim = ${quoteText(layout.delimiter)}, quote = ${quote}, escape = ${quote}${newline}, parallel = ${parallel}`;
  const none = sql`(select ${list([0, ...ids.map((id) => sql`null::varchar as ${id}`)])} where false)`;
  const file: Scan = {
    columns: raw("*"),
    from: (row) =>
      rows === 0 ? none : readText(layout.path, ids, layout.longestRecord, `${dialect}, skip = ${layout.skip + row}`),
    splitRows: (used) => (layout.isLineByLine && ids.every((id) => used.has(id)) ? rows : undefined),
  };
  const columns = types.map((cells, index): Column => {
    const cell = ids[index] as Name;
    const words = evidence[index]?.words ?? 0;
    return {
      storage: "cell",
      name: names[index] as string,
      sql: cells.kind === "text" && cells.keepEmpty ? sql`coalesce(${cell}, '')` : cell,
      cells,
      freeOf: layout.quoted ? undefined : layout.delimiter,
      words: words === 0 ? undefined : words === rows ? "all" : 2 * words >= rows ? "most" : undefined,
      isDeclaredText: cells.kind === "text" && cells.isDeclared,
    };
  });
  const table = scannedTable(db, numberedScan(position, file), position, lineOf);
  return withLineages({ ...table, columns, open: names.length === 0 });
}

/** The lines are read as text, so an item is parsed only when a field of it is needed. */
export function scanDocuments({
  path,
  shape,
  longestLine,
  compact,
  rows,
}: DocumentLayout & { rows: number }): LoadedItems {
  const line = new Name();
  const item = new Name();
  const position = new Name();
  // JSON cannot hold this byte.
  const dialect = "delim = '\x01', quote = '', escape = '', new_line = '\\n'";
  const lines: Scan = {
    columns: sql`${line} as ${item}`,
    from: (row) => readText(path, [line], longestLine, `${dialect}, skip = ${row}`),
    splitRows: () => (shape.records > 0 ? rows : undefined),
  };
  const size = Math.max(2 ** 24, longestLine + 16);
  const objects: Scan = {
    columns: sql`json(json)::varchar as ${item}`,
    from: () => sql`read_ndjson_objects(${literal(path)}, maximum_object_size = ${size}, compression = 'uncompressed')`,
  };
  return { plan: numberedScan(position, compact ? lines : objects), item, position, shape };
}

export async function scanParquet(db: Database, path: string): Promise<{ table: Table; rows: number }> {
  const file = sql`read_parquet(${literal(path)}, hive_partitioning = false)`;
  try {
    const described = await db.describe(sql`select * from ${file}`);
    const [[rows] = []] = await db.rows(sql`select count(*) from ${file}`);
    const fields = described.map(({ name, type }) => ({ name, type, sql: new Name() }));
    const renamed = list(fields.map((field) => sql`${identifier(field.name)} as ${field}`));
    const position = new Name();
    const table = scannedTable(db, numberedScan(position, { columns: renamed, from: () => file }), position);
    const columns = fields.map((field) => columnOfValue(table, field.name, field, false));
    return { table: withLineages({ ...table, columns }), rows: Number(rows) };
  } catch (error) {
    if (!(error instanceof SluiceError) || !error.code.startsWith("bad-")) throw error;
    throw new SluiceError("bad-parquet", `the Parquet file is damaged or cut short: ${error.message}`, {
      cause: error,
    });
  }
}
