// The `Partitions` of one partition's run. When a step asks a question that has no merged answer yet, the run records
// its own answer and stops. It is run again once every partition has answered.
import type { Answers, Partitions } from "../../table/partitions/partitions.ts";
import type { Sql } from "../../table/sql/fragment.ts";
import type { Item } from "../../values/item.ts";
import type { Reject } from "../../values/report.ts";
import type { PartitionOfRun } from "../request.ts";
import type { Workspace } from "../workspace.ts";
import { type Answer, AnswerQueue } from "./answers.ts";
import { writePool } from "./pool.ts";

/**
 * A count of consecutive rejects from one turn, which is a stage of the run such as reading or a step. A single run
 * makes all the rejects of a turn before any of the next, so the last stage sorts them by turn.
 */
export type Turn = [turn: number, rejects: number];

/** The number of rows at each point of the recipe. A point is a step's label, or a table's number. */
export type Counts = Readonly<Record<string, number>>;

/** What a partition is told before it runs. */
export interface PartitionInput {
  readonly index: number;
  readonly answers: readonly Answer[];
  /** The number of rows in the earlier partitions, at each point where they have all counted theirs. */
  readonly before: Counts;
  readonly firstRow: number;
  /** A dry run on a sample shows whether the recipe would be refused. It uses its own answers as the merged ones. */
  readonly isDryRun?: boolean;
}

/** What a partition reports once it has run. It is stored as JSON. */
export interface PartitionOutput {
  question?: Answer;
  /** Its answers that only the last stage needs. */
  readonly forWarnings: Answer[];
  readonly turns: Turn[];
  readonly counts: Record<string, number>;
  /** The points at which it did not know how many rows came before its own. */
  readonly unplaced: string[];
  /** Whether its rejects or its reduced rows have positions. */
  hasPositions: boolean;
  /** How many of its warnings came from the reader. These are the first in the list. */
  readerWarnings: number;
}

export class PartitionRun implements Partitions, PartitionOfRun {
  readonly partitions: Partitions = this;
  readonly index: number;
  readonly firstRow: number;
  readonly output: PartitionOutput = {
    forWarnings: [],
    turns: [],
    counts: {},
    unplaced: [],
    hasPositions: false,
    readerWarnings: 0,
  };
  readonly poolPaths: string[] = [];
  /** Whether the partition has done all that it can. The error that ended its run is then no failure. */
  hasStopped = false;
  readonly #input: PartitionInput;
  readonly #answers: AnswerQueue;
  #work: Workspace | undefined;
  #turn = 0;
  #tablesCounted = 0;
  #isForLastStage = false;

  constructor(input: PartitionInput) {
    this.index = input.index;
    this.firstRow = input.firstRow;
    this.#input = input;
    this.#answers = new AnswerQueue(input.answers);
  }

  begin(work: Workspace): void {
    this.#work = work;
  }

  end(): void {
    this.#answers.checkEmpty();
  }

  /** Gives the error with which to end the run. */
  stop(): Error {
    this.hasStopped = true;
    return new Error("the part waits for the others");
  }

  nextTurn(): void {
    this.#turn++;
  }

  admits({ line, step, collection }: Reject): boolean {
    // Every partition reads each second collection whole, so only the first reports its rejects.
    if (collection !== undefined && this.index > 0) return false;
    this.output.hasPositions ||= line === undefined;
    const turn = 2 * this.#turn + (step === undefined ? 0 : 1);
    const last = this.output.turns.at(-1);
    if (last?.[0] === turn) last[1]++;
    else this.output.turns.push([turn, 1]);
    return true;
  }

  counting(label: string, items: Iterable<Item>): Iterable<Item> {
    const { counts } = this.output;
    return {
      *[Symbol.iterator]() {
        let count = 0;
        for (const item of items) {
          count++;
          yield item;
        }
        counts[label] = count;
      },
    };
  }

  itemsBefore(point: string): number {
    const known = this.index === 0 ? 0 : this.#input.before[point];
    const { unplaced } = this.output;
    if (known === undefined && !unplaced.includes(point)) unplaced.push(point);
    return known ?? 0;
  }

  rowsBefore(count: number): number {
    const point = `table ${this.#tablesCounted++}`;
    this.output.counts[point] = count;
    return this.itemsBefore(point);
  }

  lineShift(): number {
    return 0;
  }

  async reduce<Kind extends keyof Answers>(
    kind: Kind,
    about: string,
    own: () => Promise<Answers[Kind]>,
  ): Promise<Answers[Kind]> {
    const goesOnAlone = this.#isForLastStage || this.#input.isDryRun === true;
    if (!goesOnAlone && !this.#answers.isEmpty) return this.#answers.take(kind, about);
    const value = await own();
    if (goesOnAlone) {
      this.output.forWarnings.push({ kind, about, value });
      return value;
    }
    this.output.question ??= { kind, about, value };
    throw this.stop();
  }

  async forLastStage<Result>(ask: () => Promise<Result>): Promise<Result> {
    this.#isForLastStage = true;
    return ask().finally(() => (this.#isForLastStage = false));
  }

  async pool(query: Sql): Promise<undefined> {
    if (!this.#input.isDryRun) this.poolPaths.push(await writePool(this.#work as Workspace, this.index, query));
  }

  async gather(query: Sql, { hasPositions } = { hasPositions: false }): Promise<never> {
    this.end();
    this.output.hasPositions ||= hasPositions;
    await this.pool(query);
    throw this.stop();
  }
}
