// A task on one file, in a form that can run on the whole file or on each of its ranges.
import type { Written } from "../../formats/media.ts";
import type { Recipe } from "../../recipe/recipe.ts";
import { divisionOfFile, hasAggregates, refusalIn } from "../partitions/division.ts";
import { writeRows } from "../partitions/result.ts";
import type { ReadOptions } from "../read/collection.ts";
import type { ReadInput } from "../run.ts";
import type { Workspace } from "../workspace.ts";

export interface FileTask<Made> {
  /** The recipe, with only the steps that the task runs. */
  readonly recipe: Recipe;
  /** Why it cannot be done in ranges, if so. */
  readonly refusal: string | undefined;
  readonly hasAggregates?: boolean;
  /** It is one stage of a batch, which checks the declared keys and writes the table of rejects itself. */
  readonly isStage?: boolean;
  make(work: Workspace, read: (given?: Partial<ReadOptions>) => Promise<ReadInput>): Promise<Made>;
}

/** The whole recipe, from the file to its result. */
export function resultTask(recipe: Recipe): FileTask<Written> {
  const division = divisionOfFile(recipe);
  return {
    recipe,
    refusal: refusalIn(division),
    hasAggregates: hasAggregates(division),
    async make(work, read) {
      const { flow } = await read();
      return writeRows(work, flow, work.input?.format);
    },
  };
}
