// The `Partitions` of the last stage. That stage runs the recipe on no rows, which gives it the same columns as the
// partitions had, until a step gathers the partitions' reduced rows. From there on it is a run like any other.
import type { Answers, Partitions } from "../../table/partitions/partitions.ts";
import type { Sql } from "../../table/sql/fragment.ts";
import type { Item } from "../../values/item.ts";
import type { PartitionOfRun } from "../request.ts";
import type { Workspace } from "../workspace.ts";
import { type Answer, AnswerQueue, disagreement } from "./answers.ts";
import { readPool } from "./pool.ts";

/** What the partitions have left for the last stage. */
export interface PartitionResults {
  readonly answers: readonly Answer[];
  readonly forWarnings: readonly Answer[];
  /** For each query that they pooled, the paths of their rows. */
  readonly pools: readonly (readonly string[])[];
  readonly lineShifts: readonly number[];
}

export class LastStageRun implements Partitions, PartitionOfRun {
  readonly index = undefined;
  readonly firstRow = 0;
  /** Whether a step has gathered the partitions' reduced rows. */
  isMerged = false;
  readonly #answers: AnswerQueue;
  readonly #forWarnings: AnswerQueue;
  readonly #pools: (readonly string[])[];
  readonly #lineShifts: readonly number[];
  #work: Workspace | undefined;
  #isForLastStage = false;

  constructor({ answers, forWarnings, pools, lineShifts }: PartitionResults) {
    this.#answers = new AnswerQueue(answers);
    this.#forWarnings = new AnswerQueue(forWarnings);
    this.#pools = [...pools];
    this.#lineShifts = lineShifts;
  }

  get partitions(): Partitions | undefined {
    return this.isMerged ? undefined : this;
  }

  begin(work: Workspace): void {
    this.#work = work;
  }

  end(): void {
    this.#answers.checkEmpty();
    this.#forWarnings.checkEmpty();
    if (this.#pools.length > 0) throw disagreement();
  }

  /** The last stage's rejects all follow those of the partitions, so it needs no turns. */
  nextTurn(): void {}

  /**
   * Before the merge, its only rows are those of second collections, whose rejects the first partition has reported.
   */
  admits(): boolean {
    return this.isMerged;
  }

  counting(_: string, items: Iterable<Item>): Iterable<Item> {
    return items;
  }

  itemsBefore(): number {
    return 0;
  }

  rowsBefore(): number {
    return 0;
  }

  lineShift(partition: number): number {
    return this.#lineShifts[partition] ?? 0;
  }

  async reduce<Kind extends keyof Answers>(kind: Kind, about: string): Promise<Answers[Kind]> {
    return (this.#isForLastStage ? this.#forWarnings : this.#answers).take(kind, about);
  }

  async forLastStage<Result>(ask: () => Promise<Result>): Promise<Result> {
    this.#isForLastStage = true;
    return ask().finally(() => (this.#isForLastStage = false));
  }

  async pool(query: Sql): Promise<Sql> {
    const paths = this.#pools.shift();
    if (paths === undefined) throw disagreement();
    return readPool(this.#work as Workspace, paths, query);
  }

  async gather(query: Sql): Promise<Sql> {
    const rows = await this.pool(query);
    this.end();
    this.isMerged = true;
    return rows;
  }
}
