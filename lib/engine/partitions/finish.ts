// The last stage of a partitioned run. It runs any remaining steps, joins the rejects and makes the report.
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { tooManyRejects } from "../../recipe/max-rejects.ts";
import type { Recipe } from "../../recipe/recipe.ts";
import { type Report, reportOf, type RowCounts } from "../../values/report.ts";
import type { RunSetting } from "../request.ts";
import { type Rejected, reported } from "../run.ts";
import type { Workspace } from "../workspace.ts";
import { disagreement, mergedAnswer } from "./answers.ts";
import { LastStageRun } from "./last-run.ts";
import { type JobState, stageOf } from "./passes.ts";
import { joinRejects, writeCorrectionFile } from "./rejects.ts";
import type { PieceFetcher, StoredPartition, StoredPiece } from "./stored.ts";
import { warningsOf } from "./warnings.ts";

/** The state and the partitions' results after the last pass. */
export interface Ended {
  readonly state: JobState;
  readonly partitions: readonly StoredPartition[];
  readonly fetch: PieceFetcher;
  readonly lineShifts?: readonly number[];
}

export interface Finished<Made> extends Rejected {
  readonly report: Report;
  /** What the last stage made; absent if the run failed. Unless `isMerged` is set, it was made from no rows. */
  readonly made?: Made;
  readonly isMerged: boolean;
}

/** Transpose the partitions' lists, which must all have the same length. */
function sideBySide<Each>(lists: readonly (readonly Each[] | undefined)[]): Each[][] {
  const [first = []] = lists;
  if (lists.some((own = []) => own.length !== first.length)) throw disagreement();
  return first.map((_, index) => lists.map((own) => own?.[index] as Each));
}

async function runLast<Made>(
  recipe: Recipe,
  setting: RunSetting,
  { state, partitions, fetch, lineShifts = [] }: Ended,
  make: (work: Workspace) => Promise<Made>,
): Promise<Finished<Made>> {
  const forWarnings = sideBySide(partitions.map((each) => each.forWarnings)).map(mergedAnswer);
  const pools: string[][] = [];
  for (const pieces of sideBySide<StoredPiece>(partitions.map((each) => each.pools))) pools.push(await fetch(pieces));
  const partition = new LastStageRun({ answers: state.answers, forWarnings, pools, lineShifts });
  const done = await reported(stageOf(recipe), { ...setting, partition, isStage: true }, async (work) => {
    partition.begin(work);
    const made = await make(work);
    partition.end();
    return { made };
  });
  return { ...done, isMerged: partition.isMerged };
}

/** `make` is the work that each partition did, and here it gets no rows. The run fails if any partition has failed. */
export async function finishPartitions<Made>(
  recipe: Recipe,
  setting: RunSetting,
  ended: Ended,
  make: (work: Workspace) => Promise<Made>,
): Promise<Finished<Made>> {
  const { state, partitions, fetch } = ended;
  const reports = partitions.map(({ report }) => report);
  const sum = (name: keyof RowCounts): number => reports.reduce((total, { rows }) => total + rows[name], 0);
  const tooMany = (rejected: number): Report["error"] => tooManyRejects(recipe.maxRejects, rejected, sum("in"));
  const early = reports.find(({ error }) => error)?.error ?? tooMany(sum("rejected"));
  const last = early ? undefined : await runLast(recipe, setting, ended, make);

  const rejected = sum("rejected") + (last?.report.rows.rejected ?? 0);
  const out = sum("out") + (last?.report.rows.out ?? 0);
  const all = last ? [...reports, last.report] : reports;
  const collections = new Set(all.flatMap((report) => report.collections ?? []));
  const rejectsPath = await joinRejects(partitions, fetch, last?.rejectsPath, join(setting.folder, randomUUID()));
  const correction =
    rejectsPath === undefined ? undefined : await writeCorrectionFile(recipe, setting, partitions, fetch, rejectsPath);
  const warnings = warningsOf(state, partitions, last && { warnings: last.report.warnings, isMerged: last.isMerged });
  const facts = {
    error: early ?? last?.report.error ?? tooMany(rejected),
    rows: { in: sum("in"), out, rejected, skipped: sum("skipped") },
    input: last?.report.input ?? reports[0]?.input,
    // The last stage has no rows, so it has no sample of a typed file's strings.
    schema: last?.report.input?.format === "ndjson" ? reports[0]?.schema : (last?.report.schema ?? reports[0]?.schema),
    parts: partitions.length,
    collections: collections.size > 0 ? [...collections] : undefined,
    warnings: [...warnings, ...(correction?.warnings ?? [])],
    thresholds: last?.report.thresholds,
    seed: last?.report.seed ?? recipe.seed,
    durationMs: 0,
  };
  const report = reportOf(facts, { onWarning: setting.isStage ? undefined : recipe.onWarning });
  return {
    made: report.error ? undefined : last?.made,
    isMerged: last?.isMerged ?? false,
    rejectsPath,
    correctionPath: correction?.correctionPath,
    rejectsTable: correction?.rejectsTable,
    report,
  };
}
