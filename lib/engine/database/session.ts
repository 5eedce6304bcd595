// engine/database runs a table's SQL in DuckDB. A session is one run's connection, under that run's limits.
import { readLines } from "../../formats/files/line-file.ts";
import { spool } from "../../formats/files/spool.ts";
import type { DocumentLayout } from "../../formats/source.ts";
import type { ValueOptions } from "../../schema/declare.ts";
import { countOf } from "../../schema/shape.ts";
import type { Database, LoadedItems } from "../../table/database.ts";
import type { Partitions } from "../../table/partitions/partitions.ts";
import {
  layOutFiles,
  list,
  literal,
  NOTHING,
  Prepared,
  printSql,
  raw,
  sql,
  type Sql,
  type SqlPart,
  withFacts,
} from "../../table/sql/fragment.ts";
import type { SqlType } from "../../table/sql/types.ts";
import { SluiceError } from "../../values/errors.ts";
import type { Item } from "../../values/item.ts";
import type { WarningCode } from "../../values/problems/codes.ts";
import type { Details, Warn } from "../../values/problems/problem.ts";
import type { Text } from "../../values/problems/text.ts";
import { type Budget, pastDeadline } from "../budget.ts";
import { labelled } from "../labels.ts";
import type { RunSetting } from "../request.ts";
import { connect, type Connection, registerCallback, sqlTypeOf } from "./duckdb.ts";
import { scanDocuments } from "./scan.ts";
import { explainSqlError, raisedBy } from "./sql-errors.ts";
import { WideQueries } from "./wide-queries.ts";

/** What a session needs of its run. */
export interface SessionHost {
  /** Absent for a session that only parses SQL. */
  readonly folder?: string;
  readonly budget: Budget;
  readonly setting?: RunSetting;
  readonly valueOptions: ValueOptions;
  readonly tempPath: (extension: string) => string;
  readonly warn: Warn;
  progress?(fraction?: number): void;
}

/** How lines of text are laid out in a file. With no prefix, each line ends with the separator. */
export interface LineLayout {
  readonly prefix?: string;
  readonly separator?: string;
  readonly suffix?: string;
}

const POLL_MS = 100;

export class Session implements Database {
  /** The step whose SQL is being built. Its failures and warnings may come much later. */
  label: string | undefined;
  readonly #duck: Connection;
  readonly #host: SessionHost;
  readonly #wide: WideQueries;
  readonly #failures: ((details: (string | null)[]) => unknown)[] = [];
  /** The warnings that SQL may raise. It raises one by advancing a sequence, whose name is the key here. */
  readonly #warnings = new Map<string, Parameters<Warn>>();
  readonly #prepared = new Set<string>();
  readonly #callbacks = new Set<string>();
  #callbackError: unknown;
  #tables = 0;

  constructor(duck: Connection, host: SessionHost) {
    this.#duck = duck;
    this.#host = host;
    this.#wide = new WideQueries(duck, host.budget);
  }

  get valueOptions(): ValueOptions {
    return this.#host.valueOptions;
  }

  get partitions(): Partitions | undefined {
    return this.#host.setting?.partition?.partitions;
  }

  async rows(select: Sql): Promise<(string | null)[][]> {
    const reader = await this.#execute(select, (text) => this.#duck.connection.runAndReadAll(text));
    return reader.getRows().map((row) => row.map((value) => (value === null ? null : String(value))));
  }

  async describe(select: Sql): Promise<{ name: string; type: SqlType }[]> {
    const statement = await this.#execute(select, (text) => this.#duck.connection.prepare(text));
    try {
      return Array.from({ length: statement.columnCount }, (_, index) => ({
        name: statement.columnName(index),
        type: sqlTypeOf(statement.columnType(index)),
      }));
    } finally {
      statement.destroySync();
    }
  }

  async store(select: Sql): Promise<Sql> {
    const name = raw(`stored_${this.#tables++}`);
    await this.rows(sql`create table ${name} as ${select}`);
    return name;
  }

  /** Write a query's rows to a file, and give how many there were. */
  async copy(select: Sql, path: string, options: Sql): Promise<number> {
    const [[count] = []] = await this.rows(sql`copy (${select}) to ${literal(path)} (${options}, use_tmp_file false)`);
    return Number(count);
  }

  /** Like `copy`, for a query of one text column that is written as it is. */
  copyLines(
    select: Sql,
    path: string,
    { prefix = "", separator = "\n", suffix = "" }: LineLayout = {},
  ): Promise<number> {
    const ends = prefix === "" ? NOTHING : sql`, prefix ${literal(prefix)}, suffix ${literal(suffix)}`;
    const layout = sql`new_line ${literal(separator)}${ends}`;
    return this.copy(select, path, sql`format csv, header false, quote '', escape '', compression none, ${layout}`);
  }

  async lines(select: Sql): Promise<Iterable<string>> {
    const path = this.#host.tempPath("txt");
    await this.copyLines(select, path);
    return { [Symbol.iterator]: () => readLines(path) };
  }

  load(items: Iterable<Item>): LoadedItems {
    return this.loadFile(spool(items, this.#host.tempPath("wire")));
  }

  /** `rows` is given where the layout's shape covers other files too. */
  loadFile(layout: DocumentLayout, rows = countOf(layout.shape)): LoadedItems {
    const { budget, tempPath } = this.#host;
    return scanDocuments(layout, rows, { tempPath, tick: budget.tick, budget });
  }

  callback(name: string, compute: (text: string) => string | null, argument: SqlPart): Sql {
    if (!this.#callbacks.has(name)) {
      this.#callbacks.add(name);
      registerCallback(this.#duck, `sluice_${name}`, (text) => {
        try {
          return compute(text);
        } catch (error) {
          throw (this.#callbackError = error);
        }
      });
    }
    return sql`${raw(`sluice_${name}`)}(${argument})`;
  }

  failure(
    code: string,
    values: readonly SqlPart[],
    message: (values: (string | null)[]) => Text,
    details?: Details,
  ): Sql {
    const { label } = this;
    const number = this.#failures.push((found) => labelled(label, new SluiceError(code, message(found), details))) - 1;
    const texts = list(values.map((value) => sql`(${value})::varchar`));
    return withFacts(sql`error('sluice#${number}#' || to_json([${texts}]::varchar[])::varchar)`, { mayFail: true });
  }

  warning(code: WarningCode, text: Text, details?: Details): Sql {
    const sequence = `warning_${this.#warnings.size}`;
    this.#warnings.set(sequence, [code, text, { ...details, step: this.label }]);
    return new Prepared(`(nextval('${sequence}') > 0)`, `create sequence ${sequence}`);
  }

  warn(code: WarningCode, text: Text, details?: Details): void {
    this.#host.warn(code, text, { ...details, step: this.label });
  }

  async close(): Promise<void> {
    try {
      if (this.#prepared.size === 0) return;
      const used = await this.#duck.connection.runAndReadAll(
        "select sequence_name from duckdb_sequences() where last_value is not null",
      );
      const names = new Set(used.getRows().map(([name]) => name));
      for (const [sequence, warning] of this.#warnings) if (names.has(sequence)) this.#host.warn(...warning);
    } finally {
      this.#duck.close();
    }
  }

  async #execute<Result>(select: Sql, run: (text: string) => Promise<Result>): Promise<Result> {
    const { budget } = this.#host;
    const { connection } = this.#duck;
    if (Date.now() > budget.deadline) throw pastDeadline();
    const { text, statements } = printSql(select, layOutFiles(select));
    budget.makeRoom();
    for (const statement of statements) {
      if (!this.#prepared.has(statement)) await connection.run(statement);
      this.#prepared.add(statement);
    }
    const watch = setInterval(() => {
      if (Date.now() > budget.deadline || this.#wide.isOverdrawn()) connection.interrupt();
      const { percentage } = connection.progress;
      this.#host.progress?.(percentage >= 0 ? percentage / 100 : undefined);
    }, POLL_MS);
    try {
      return await this.#wide.fitting(select, () => run(text));
    } catch (error) {
      if (this.#wide.wasOverdrawn) throw budget.outOfMemory(error);
      const raised = raisedBy(error);
      throw (
        this.#callbackError ??
        (raised && this.#failures[raised.number]?.(raised.details)) ??
        explainSqlError(error, budget, this.#host.folder)
      );
    } finally {
      clearInterval(watch);
    }
  }
}

export async function openSession(host: SessionHost): Promise<Session> {
  return new Session(await connect(host.folder, host.budget.databaseMb), host);
}
