// What DuckDB needs to run a query of very many columns.
//
// Each operator reserves room for 2,048 rows of each column, and counts it against the limit whether or not a row ever
// fills it. A thousand columns so use up hundreds of megabytes that are never resident. When a wide query is refused,
// it is therefore tried again under a higher limit, and from then on the run is held to what is really resident.
import { namesIn, type Sql } from "../../table/sql/fragment.ts";
import type { Budget } from "../budget.ts";
import { type Connection, disableOptimizer } from "./duckdb.ts";
import { isOutOfMemory } from "./sql-errors.ts";

/** Below this many columns, what is reserved is small beside any budget. */
const WIDE = 100;
/** More than all the operators of a query reserve for one column. */
const MOST_MB_A_COLUMN = 4;

/** What a typical query reserves for one. */
const MB_A_COLUMN = 0.25;
/** The search for shared expressions takes time with the square of their number. Past this it costs seconds. */
const VERY_WIDE = 1000;

export class WideQueries {
  /** Whether a query has been stopped because the process's resident memory passed the budget. */
  wasOverdrawn = false;
  readonly #duck: Connection;
  readonly #budget: Budget;
  #limitMb: number;
  #isSharing = true;

  constructor(duck: Connection, budget: Budget) {
    this.#duck = duck;
    this.#budget = budget;
    this.#limitMb = budget.databaseMb;
  }

  /** To be asked while a query runs. Under its first limit, DuckDB keeps to the budget by itself. */
  isOverdrawn(): boolean {
    this.wasOverdrawn ||= this.#limitMb > this.#budget.databaseMb && this.#budget.isSpent;
    return this.wasOverdrawn;
  }

  /** The limit rises by steps, so that rows which are real still spill as early as they can. */
  async fitting<Result>(query: Sql, run: () => Promise<Result>): Promise<Result> {
    const columns = new Set(namesIn(query)).size;
    if (columns >= VERY_WIDE && this.#isSharing) {
      this.#isSharing = false;
      await disableOptimizer(this.#duck, "common_subexpressions");
    }
    const mostMb = columns < WIDE ? 0 : this.#budget.databaseMb + MOST_MB_A_COLUMN * columns;
    // Planning a query that is sure to be refused can take seconds.
    if (columns >= VERY_WIDE && this.#limitMb < MB_A_COLUMN * columns) await this.#raiseLimit(columns);
    for (;;) {
      try {
        return await run();
      } catch (error) {
        if (!isOutOfMemory(error) || this.#limitMb >= mostMb || this.isOverdrawn()) throw error;
        await this.#raiseLimit(columns);
      }
    }
  }

  async #raiseLimit(columns: number): Promise<void> {
    this.#limitMb += Math.ceil(Math.max(this.#limitMb / 2, MB_A_COLUMN * columns));
    await this.#duck.connection.run(`set memory_limit = '${this.#limitMb}MiB'`);
  }
}
