// engine/partitions runs a recipe on each partition of a collection, and gives the result of one run over all of it. A
// partition is a byte range of one file (engine/ranges) or a bundle of a batch's parts (engine/batch/reduce.ts).
//
// Partitions run in passes until they have no more questions (partition-run.ts). This file has a partition's work in
// one pass, and decides on the next pass. finish.ts has the last stage.
import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { mostRejects } from "../../recipe/max-rejects.ts";
import type { Recipe } from "../../recipe/recipe.ts";
import { SluiceError } from "../../values/errors.ts";
import type { ProblemData } from "../../values/problems/problem.ts";
import { citesRow } from "../../values/problems/text.ts";
import type { Report } from "../../values/report.ts";
import type { RunSetting } from "../request.ts";
import { reported } from "../run.ts";
import type { Workspace } from "../workspace.ts";
import { type Answer, mergedAnswer } from "./answers.ts";
import { type Counts, type PartitionInput, type PartitionOutput, PartitionRun } from "./partition-run.ts";

/** S3 assembles one object from at most 10,000 pieces. This leaves some to spare. */
export const MOST_PARTITIONS = 9_000;

/** How far the partitions have got. It is stored as JSON. */
export interface JobState {
  /** The partitions to work on in this pass. With none, the last stage is due. */
  readonly due: readonly number[];
  readonly answers: readonly Answer[];
  /** For each partition, the number of rows in the earlier ones. */
  readonly before: readonly Counts[];
  /** The hash of each second collection, which must stay the same throughout. */
  readonly collections: readonly (readonly [name: string, hash: string])[];
}

/** What a run makes: a file, if any, and facts that are plain JSON. */
export interface Product {
  readonly path?: string;
}

/**
 * The outcome of a partition's work in one pass. It is stored as JSON. That of a crashed partition has only a report.
 */
export interface PartitionNote<Made = unknown> extends Partial<Readonly<PartitionOutput>> {
  readonly report: Report;
  readonly collections?: JobState["collections"];
  readonly made?: Made;
  /** The report's warnings as data. */
  readonly warnings?: readonly ProblemData[];
  /**
   * Whether its output cites a row by line or by item number. If it stopped at a question, only that question counts.
   */
  readonly cites?: { readonly line: boolean; readonly item: boolean };
}

/** A partition's files, as paths or as wherever they are kept. */
export interface PartitionFiles<File> {
  readonly piece?: File;
  readonly rejects?: File;
  readonly correction?: File;
  readonly pools?: readonly File[];
}

export interface PartitionDone<Note> {
  readonly note: Note;
  readonly files: PartitionFiles<string>;
}

export function firstState(count: number): JobState {
  return { due: Array.from({ length: count }, (_, index) => index), answers: [], before: [], collections: [] };
}

export function inputOfPartition({ answers, before }: JobState, index: number, firstRow = 0): PartitionInput {
  return { index, answers, before: before[index] ?? {}, firstRow };
}

/**
 * The recipe for one stage of a larger run. A `maxRejects` percentage needs all the rows, so a stage does not check it.
 */
export function stageOf(recipe: Recipe, steps = recipe.steps): Recipe {
  const most = mostRejects(recipe.maxRejects);
  return { ...recipe, steps, maxRejects: most === Infinity ? undefined : most };
}

function notingCollections(setting: RunSetting, hashes: Map<string, string>): RunSetting {
  const { fetchCollection } = setting;
  if (fetchCollection === undefined) return setting;
  const noting = async (name: string): Promise<string> => {
    const path = await fetchCollection(name);
    const hash = createHash("sha256");
    await pipeline(createReadStream(path), hash);
    hashes.set(name, hash.digest("hex"));
    return path;
  };
  return { ...setting, fetchCollection: noting };
}

/** One partition's work in a pass. It may be done any number of times. */
export async function workOnPartition<Made extends Product>(
  recipe: Recipe,
  setting: RunSetting,
  input: PartitionInput,
  make: (work: Workspace, partition: PartitionRun) => Promise<Made>,
): Promise<PartitionDone<PartitionNote<Made>>> {
  const partition = new PartitionRun(input);
  const hashes = new Map<string, string>();
  const output = input.index === 0 ? recipe.output : { ...recipe.output, header: false, bom: false };
  const own = { ...notingCollections(setting, hashes), partition, isStage: true };
  let workspace: Workspace | undefined;
  let failure: ProblemData | undefined;
  const { report, made, rejectsPath, correctionPath } = await reported(
    { ...stageOf(recipe), output },
    own,
    async (work) => {
      partition.begin((workspace = work));
      try {
        const product = await make(work, partition);
        partition.end();
        return { made: product };
      } catch (error) {
        if (partition.hasStopped) return { made: undefined };
        if (error instanceof SluiceError) failure = error.data;
        throw error;
      }
    },
  );
  const warnings = [...(workspace?.warnings.values() ?? [])];
  const facts = made && { ...made, path: undefined };
  const handedOn = partition.output.question ?? [facts, warnings, failure];
  const cites = { line: citesRow(handedOn, "line"), item: citesRow(handedOn, "item") };
  const note = { ...partition.output, report, collections: [...hashes], made: facts, warnings, cites };
  if (note.question) return { note, files: {} };
  return {
    note,
    files: { piece: made?.path, rejects: rejectsPath, correction: correctionPath, pools: partition.poolPaths },
  };
}

function usesPositions(note: PartitionNote): boolean {
  return (note.hasPositions === true && note.question === undefined) || (note.cites?.item ?? true);
}

function countsBefore(notes: readonly PartitionNote[]): Counts[] {
  let sums: Counts | undefined;
  return notes.map(({ counts = {} }) => {
    const before = sums;
    const known = Object.entries(counts).filter(([point]) => before === undefined || point in before);
    sums = Object.fromEntries(known.map(([point, count]) => [point, count + (before?.[point] ?? 0)]));
    return before ?? {};
  });
}

function sameCollections(state: JobState, notes: readonly PartitionNote[]): JobState["collections"] {
  const hashes = new Map(state.collections);
  for (const [name, hash] of notes.flatMap(({ collections = [] }) => collections)) {
    if ((hashes.get(name) ?? hash) !== hash)
      throw new SluiceError("collection-changed", `${name} was replaced while it was in use. Run the job again.`);
    hashes.set(name, hash);
  }
  return [...hashes];
}

/**
 * The next pass, given each partition's latest note. Throws a `SluiceError` if the partitions cannot go on together.
 */
export function nextState(state: JobState, notes: readonly PartitionNote[]): JobState {
  const before = countsBefore(notes);
  const next = { ...state, before, collections: sameCollections(state, notes) };
  const all = [...notes.keys()];
  const misplaced = all.filter((index) => {
    const note = notes[index] as PartitionNote;
    return note.unplaced?.some((point) => point in (before[index] as Counts)) && usesPositions(note);
  });
  if (misplaced.length > 0) return { ...next, due: misplaced };
  const isOver = notes.some(({ report }) => report.error) || notes.every(({ question }) => question === undefined);
  if (isOver) return { ...next, due: [] };
  return { ...next, due: all, answers: [...state.answers, mergedAnswer(notes.map(({ question }) => question))] };
}
