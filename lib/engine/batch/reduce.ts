// Runs the rest of a recipe on a batch's parts in parallel, when they are too large for one function. Neighbouring
// parts form a bundle, which is one partition (engine/partitions). It has the columns of all the parts and its own
// rows.
import { writeText } from "../../formats/files/line-file.ts";
import type { Written } from "../../formats/media.ts";
import type { Recipe } from "../../recipe/recipe.ts";
import { tableOfLoaded } from "../../table/json/documents.ts";
import { cannotCut } from "../../table/partitions/partitions.ts";
import { withFileFormats } from "../../table/types/typed.ts";
import type { Table } from "../../table/table.ts";
import { fromPlainShape } from "../../schema/plain-shape.ts";
import { resolveColumns } from "../declared/resolve.ts";
import { countedFrom } from "../flow.ts";
import { divisionOfRows, refusalIn, UNIQUE_REFUSAL } from "../partitions/division.ts";
import { type Ended, finishPartitions } from "../partitions/finish.ts";
import { outcomeOf } from "../partitions/result.ts";
import {
  inputOfPartition,
  type JobState,
  firstState,
  MOST_PARTITIONS,
  type PartitionDone,
  type PartitionNote,
  workOnPartition,
} from "../partitions/passes.ts";
import type { PieceFetcher, StoredPiece } from "../partitions/stored.ts";
import type { Outcome, RunSetting } from "../request.ts";
import type { Rejected } from "../run.ts";
import type { Workspace } from "../workspace.ts";
import { linesOfParts, type Outline, restored } from "./part-file.ts";
import { type FileStyle, itemsOfParts, restOf, runRest } from "./parts.ts";

export interface CountedPiece extends StoredPiece {
  readonly rows: number;
}

export interface Bundle {
  readonly pieces: readonly StoredPiece[];
  readonly rows: number;
  /** The number of rows in the earlier bundles. */
  readonly before: number;
}

/** The job state of a run over bundles. It is stored as JSON. */
export interface BundleState extends JobState {
  readonly style: FileStyle;
  readonly outline: Outline;
}

const NO_ROWS: Bundle = { pieces: [], rows: 0, before: 0 };

/** The most parts in a bundle. Fetching this many small parts takes about as long as fetching one large part. */
const MOST_PIECES = 2_000;

/** Why the rest of a recipe needs all the parts at once, if it does. */
export const refusalOfRest = (recipe: Recipe, inputFormat: string | undefined): string | undefined =>
  refusalIn(divisionOfRows(restOf(recipe), inputFormat));

/** A bundle takes parts until it has the bytes that are wanted. */
export function bundlesOf(pieces: readonly CountedPiece[], wantedBytes: number): Bundle[] {
  const filled = pieces.filter(({ rows }) => rows > 0);
  const allBytes = filled.reduce((sum, { bytes }) => sum + bytes, 0);
  const enough = Math.max(wantedBytes, allBytes / (MOST_PARTITIONS - filled.length / MOST_PIECES - 1));
  const bundles: { pieces: StoredPiece[]; rows: number; before: number; bytes: number }[] = [];
  for (const { rows, ...piece } of filled) {
    let last = bundles.at(-1);
    if (last === undefined || last.bytes >= enough || last.pieces.length === MOST_PIECES) {
      last = { pieces: [], rows: 0, before: last ? last.before + last.rows : 0, bytes: 0 };
      bundles.push(last);
    }
    last.pieces.push(piece);
    last.rows += rows;
    last.bytes += piece.bytes;
  }
  return bundles;
}

export function planBundles(bundles: readonly Bundle[], style: FileStyle, outline: Outline): BundleState {
  return { ...firstState(bundles.length), style, outline };
}

/** The shape is known, so the items need not be parsed. */
async function tableOf(work: Workspace, outline: Outline, bundle: Bundle, paths: readonly string[]): Promise<Table> {
  const db = await work.session();
  const path = work.tempPath("wire");
  writeText(path, (writer) => {
    for (const line of linesOfParts(paths, work.tick)) writer.write(`${line}\n`);
  });
  const loaded = tableOfLoaded(db, db.loadFile({ path, shape: fromPlainShape(outline.shape) }, bundle.rows));
  return restored(withFileFormats(countedFrom(bundle.before, loaded), work.valueOptions), outline.columns);
}

async function runOnBundle(
  work: Workspace,
  { style, outline }: BundleState,
  bundle: Bundle,
  fetch: PieceFetcher,
): Promise<Written> {
  if ((await resolveColumns(work, work.recipe))?.keys.length) throw cannotCut(UNIQUE_REFUSAL);
  const paths = await fetch(bundle.pieces);
  let table: Promise<Table> | undefined;
  return runRest(work, style, outline.columns, {
    items: async () => itemsOfParts(paths, work.tick),
    table: () => (table ??= tableOf(work, outline, bundle, paths)),
  });
}

/** One bundle's work in a pass. It may be done any number of times. */
export function workOnBundle(
  recipe: Recipe,
  setting: RunSetting,
  state: BundleState,
  { index, bundle }: { index: number; bundle: Bundle },
  fetch: PieceFetcher,
): Promise<PartitionDone<PartitionNote>> {
  const make = (work: Workspace): Promise<Written> => runOnBundle(work, state, bundle, fetch);
  return workOnPartition(restOf(recipe), setting, inputOfPartition(state, index), make);
}

/** The last stage of a run over bundles. Its outcome is the same as that of `runParts`. */
export async function finishBundles(
  recipe: Recipe,
  setting: RunSetting,
  ended: Ended & { readonly state: BundleState },
): Promise<Outcome & Rejected> {
  const make = (work: Workspace): Promise<Written> => runOnBundle(work, ended.state, NO_ROWS, ended.fetch);
  return outcomeOf(
    await finishPartitions(restOf(recipe), { ...setting, isStage: true }, ended, make),
    ended.partitions,
  );
}
