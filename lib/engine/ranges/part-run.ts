// A run's dealings with the other ranges of its file. At a question that has no agreed answer yet, it gives its own and
// stops; it is run again once all the ranges have given theirs.
import { type Answers, cannotCut, type Parts } from "../../table/parts/parts.ts";
import { eachOf, list, literal, raw, type Sql, sql } from "../../table/sql/fragment.ts";
import type { Reject } from "../../values/report.ts";
import { MARK } from "../../values/wire.ts";
import type { PartOfRun } from "../request.ts";
import type { Workspace } from "../workspace.ts";

export interface Answer {
  readonly kind: keyof Answers;
  readonly about: string;
  readonly value: unknown;
}

/** So many rejects in a row that were made in one turn. A single run makes those of each turn before any of the next. */
export type Turn = [turn: number, rejects: number];

export const DISAGREEMENT = "its ranges could not agree on how to read their rows. Declare the columns.";
const NO_LINES =
  "it sets aside rows that no longer have a line, whose positions depend on all the rows before them. " +
  "Make it the first step, or use a filter.";

/** Parquet would change values of these types. */
const NEEDS_TEXT = /HUGEINT|INTERVAL|TIME|BIT|BIGNUM/;

/** Wire JSON bears the mark of the process that wrote it, which its rows give in the column `mark`. */
function withOwnMarks(value: Sql, type: string): Sql {
  if (type === "VARCHAR") return sql`replace(${value}, mark, ${literal(MARK)})`;
  return type.endsWith("[]") ? eachOf(value, (element) => withOwnMarks(element, type.slice(0, -2))) : value;
}

export class PartRun implements Parts, PartOfRun {
  readonly turns: Turn[] = [];
  question: Answer | undefined;
  /** The rows that the range has handed over. */
  reducedPath: string | undefined;
  readonly #index: number;
  readonly #answers: readonly Answer[];
  readonly #reduced: readonly string[] | undefined;
  #work: Workspace | undefined;
  #asked = 0;
  #turn = 0;
  #isMerged = false;
  #hasStopped = false;
  #hasPositions = false;

  /** The last stage is given what the ranges have `reduced` their rows to. It has no rows of its own until it needs those. */
  constructor(index: number, answers: readonly Answer[], reduced?: readonly string[]) {
    this.#index = index;
    this.#answers = answers;
    this.#reduced = reduced;
  }

  get parts(): Parts | undefined {
    return this.#isMerged ? undefined : this;
  }

  /** Whether the range has done all that it can. The error that ended its run is then no failure. */
  get hasStopped(): boolean {
    return this.#hasStopped;
  }

  #stop(): Error {
    this.#hasStopped = true;
    return new Error("the range waits for the others");
  }

  begin(work: Workspace): void {
    this.#work = work;
  }

  nextTurn(): void {
    this.#turn++;
  }

  admits({ line, step, collection }: Reject): boolean {
    // Every range reads a second collection, and the first speaks for them all.
    if (collection !== undefined && !this.#isMerged && (this.#index > 0 || this.#reduced)) return false;
    if (collection === undefined && line === undefined && !this.#hasPositions) throw cannotCut(`${step}: ${NO_LINES}`);
    const turn = 2 * this.#turn + (step === undefined ? 0 : 1);
    const last = this.turns.at(-1);
    if (last?.[0] === turn) last[1]++;
    else this.turns.push([turn, 1]);
    return true;
  }

  /** Every range must have asked what the others did. */
  checkAllAsked(): void {
    if (this.#asked !== this.#answers.length) throw cannotCut(DISAGREEMENT);
  }

  async agree<Kind extends keyof Answers>(
    kind: Kind,
    about: string,
    own: () => Promise<Answers[Kind]>,
  ): Promise<Answers[Kind]> {
    const known = this.#answers[this.#asked];
    if (known === undefined && this.#reduced === undefined) {
      this.question ??= { kind, about, value: await own() };
      throw this.#stop();
    }
    if (known?.kind !== kind || known.about !== about) throw cannotCut(DISAGREEMENT);
    this.#asked++;
    return known.value as Answers[Kind];
  }

  async gather(query: Sql, { losesPositions } = { losesPositions: false }): Promise<Sql> {
    this.checkAllAsked();
    const work = this.#work as Workspace;
    const db = await work.session();
    const columns = (await db.describe(query)).map(({ type }, index) => ({ name: raw(`c${index}`), type: type.name }));
    if (this.#reduced === undefined) {
      const kept = columns.map(({ name, type }) => (NEEDS_TEXT.test(type) ? sql`${name}::varchar as ${name}` : name));
      const rows = sql`(${query}) as result(${list(columns.map(({ name }) => name))})`;
      const path = work.tempPath("parquet");
      await db.copy(
        sql`select ${this.#index} as part, ${literal(MARK)} as mark, ${list(kept)} from ${rows}`,
        path,
        sql`format parquet`,
      );
      this.reducedPath = path;
      throw this.#stop();
    }
    this.#isMerged = true;
    this.#hasPositions = !losesPositions;
    // The ranges have said all that there is to say so far.
    work.warnings.clear();
    const paths = this.#reduced.map((path) => literal(work.adopt({ path, name: "" }).path));
    const typed = columns.map(({ name, type }) => sql`${withOwnMarks(name, type)}::${raw(type)} as ${name}`);
    const files = sql`read_parquet([${list(paths)}], hive_partitioning = false)`;
    return sql`(select part, file_row_number as place, ${list(typed)} from ${files})`;
  }
}
