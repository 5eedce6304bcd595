// A locked-down DuckDB, and the few things that need its own API. Loading it takes a while, so session.ts, which
// alone imports this file, is itself imported lazily.
import { availableParallelism } from "node:os";
import { join } from "node:path";
import * as Duck from "@duckdb/node-api";
import { exactType, JSON_TYPE, NULL, type SqlType, type TypeKind } from "../../table/sql/types.ts";
import { quoteText } from "../../table/sql/fragment.ts";

/** DuckDB wants about this much for each thread. */
const MB_A_THREAD = 125;

const UNSOUND_OPTIMIZERS = [
  // In DuckDB 1.5.6 the first fails on some stacked windows, and the second reads its input twice.
  "top_n_window_elimination",
  "window_self_join",
  // It turns `in` with six values or more into a join, which does not keep the rows in order.
  "in_clause",
  // DuckDB has no row count for a file that it has not sniffed, so it would build a join on the large side.
  "join_order",
  "build_side_probe_side",
].join();

export interface Connection {
  readonly connection: Duck.DuckDBConnection;
  close(): void;
}

/**
 * Recipes are untrusted: this instance can reach one folder, load no extension and change no setting.
 * Two are left open for wide queries, but only a statement can change them, and a recipe gives only queries.
 */
export async function connect(folder: string | undefined, memoryMb: number): Promise<Connection> {
  const threads = Math.max(1, Math.min(availableParallelism(), Math.floor(memoryMb / MB_A_THREAD)));
  const instance = await Duck.DuckDBInstance.create(":memory:", {
    threads: process.env.SLUICE_THREADS || String(threads),
    memory_limit: `${memoryMb}MiB`,
    // Each query may run on another of Node's threads, and what one has freed would stay with it, beyond the limit.
    allocator_background_threads: "true",
    allocator_bulk_deallocation_flush_threshold: `${Math.ceil(memoryMb / 8)}MiB`,
    temp_directory: folder === undefined ? "" : join(folder, "spill"),
    autoinstall_known_extensions: "false",
    autoload_known_extensions: "false",
    allow_community_extensions: "false",
    allow_persistent_secrets: "false",
  });
  const connection = await instance.connect();
  // A file of columns grows between queries, so none of it may be cached.
  await connection.run(`
    set allowed_directories = [${folder === undefined ? "" : quoteText(`${folder}/`)}];
    set enable_progress_bar = true;
    set enable_progress_bar_print = false;
    set disabled_optimizers = '${UNSOUND_OPTIMIZERS}';
    set enable_external_file_cache = false;
    set TimeZone = 'UTC';
    set enable_external_access = false;
    set allowed_configs = ['memory_limit', 'disabled_optimizers'];
    set lock_configuration = true`);
  const close = (): void => {
    connection.closeSync();
    instance.closeSync();
  };
  return { connection, close };
}

export async function disableOptimizer({ connection }: Connection, name: string): Promise<void> {
  await connection.run(`set disabled_optimizers = '${UNSOUND_OPTIMIZERS},${name}'`);
}

const INTEGER_DIGITS = new Map(
  Object.entries({
    TINYINT: 3,
    UTINYINT: 3,
    SMALLINT: 5,
    USMALLINT: 5,
    INTEGER: 10,
    UINTEGER: 10,
    BIGINT: 19,
    UBIGINT: 20,
    HUGEINT: 38,
    UHUGEINT: 38,
  }),
);

const KINDS: [RegExp, TypeKind][] = [
  [/^(DOUBLE|FLOAT)$/, "float"],
  [/^(VARCHAR|ENUM)/, "text"],
  [/^BOOLEAN$/, "boolean"],
  [/^(DATE|TIMESTAMP)/, "date"],
];

export function sqlTypeOf(type: Duck.DuckDBType): SqlType {
  const name = type.toString();
  if (type.alias === "JSON") return JSON_TYPE;
  if (type instanceof Duck.DuckDBSQLNullType) return NULL;
  if (type instanceof Duck.DuckDBDecimalType)
    return { ...exactType(type.width - type.scale, type.scale), kind: "decimal", name };
  if (type instanceof Duck.DuckDBListType || type instanceof Duck.DuckDBArrayType) {
    const element = sqlTypeOf(type.valueType);
    return {
      kind: "list",
      name: `${element.name}[${type instanceof Duck.DuckDBArrayType ? type.length : ""}]`,
      element,
    };
  }
  if (type instanceof Duck.DuckDBMapType) return { kind: "map", name, element: sqlTypeOf(type.valueType) };
  if (type instanceof Duck.DuckDBStructType) {
    const fields = type.entryTypes.map((entry, index) => [type.entryNames[index] ?? "", sqlTypeOf(entry)] as const);
    return { kind: "struct", name, fields };
  }
  const digits = INTEGER_DIGITS.get(name);
  if (digits !== undefined) return { kind: "integer", name, digits, scale: 0 };
  return { kind: KINDS.find(([names]) => names.test(name))?.[1] ?? "other", name };
}

/** Let SQL call a function from text to text. */
export function registerCallback(
  { connection }: Connection,
  name: string,
  compute: (text: string) => string | null,
): void {
  const mainFunction: Duck.DuckDBScalarMainFunction = (_, input, output) => {
    const texts = input.getColumnVector(0);
    for (let row = 0; row < input.rowCount; row++) {
      const text = texts.getItem(row) as string | null;
      output.setItem(row, text === null ? null : compute(text));
    }
    output.flush();
  };
  const signature = { name, returnType: Duck.VARCHAR, parameterTypes: [Duck.VARCHAR] };
  connection.registerScalarFunction(Duck.DuckDBScalarFunction.create({ ...signature, mainFunction }));
}
