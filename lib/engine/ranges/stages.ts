// One file, cut into ranges of bytes, with the answer of one run over all of it. The ranges are worked on in rounds:
// surveyed until their borders are exact (borders.ts), then run until they have no more questions (part-run.ts). This
// file says what a range does in a round and what follows from a round; finish.ts has the last stage.
import { createHash } from "node:crypto";
import { createReadStream, statSync, truncateSync, writeSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import type { Written } from "../../formats/media.ts";
import type { JudgeState } from "../../formats/stretch.ts";
import { withFile } from "../../formats/text/file.ts";
import type { Recipe } from "../../recipe/recipe.ts";
import { cannotCut, MERGES } from "../../table/parts/parts.ts";
import { SluiceError } from "../../values/errors.ts";
import type { Report } from "../../values/report.ts";
import { stageOf } from "../batch/parts.ts";
import { Pipeline } from "../pipeline.ts";
import type { RunSetting } from "../request.ts";
import { encodingFor, readInput, reported } from "../run.ts";
import type { Workspace } from "../workspace.ts";
import { writeResult } from "../write/result.ts";
import { type Agreement, agreeOnBorders, firstStarts, type RangeSurvey, type Start, surveyRange } from "./borders.ts";
import { type Cut, cutOf } from "./cut.ts";
import { openRange, type Range } from "./open.ts";
import { type Answer, DISAGREEMENT, PartRun, type Turn } from "./part-run.ts";
import type { LargeFile } from "./window.ts";

/** How far the work on a file has got. It is plain JSON. */
export interface Course extends Pick<Agreement, "fit" | "whole" | "shape"> {
  readonly cut: Cut;
  readonly stage: "survey" | "run";
  /** The ranges to work on in this round. With none, the last stage is due. */
  readonly due: readonly number[];
  /** Most ranges start with the same judge, so each names its place in `judges`. */
  readonly starts: readonly (Omit<Start, "judge"> & { readonly judge: number })[];
  readonly judges: readonly (JudgeState | null)[];
  readonly answers: readonly Answer[];
  /** The hash of each second collection, which must stay the same throughout. */
  readonly collections: readonly (readonly [name: string, hash: string])[];
}

export type Failure = NonNullable<Report["error"]>;

/** How a range's work in a round went. It is plain JSON. */
export interface RangeNote {
  readonly report: Report;
  readonly survey?: RangeSurvey;
  readonly question?: Answer;
  readonly turns?: readonly Turn[];
  readonly collections?: Course["collections"];
  /** Absent when its piece is reduced rows, and not a piece of the result. */
  readonly written?: Omit<Written, "path">;
}

export interface RangeDone {
  readonly note: RangeNote;
  readonly piecePath?: string;
  readonly rejectsPath?: string;
}

function withStarts(starts: readonly Start[]): Pick<Course, "starts" | "judges"> {
  const texts = starts.map(({ judge }) => JSON.stringify(judge ?? null));
  const distinct = [...new Set(texts)];
  return {
    starts: starts.map((start, index) => ({ ...start, judge: distinct.indexOf(texts[index] as string) })),
    judges: distinct.map((text) => JSON.parse(text) as JudgeState | null),
  };
}

export function rangeOf(course: Course, file: LargeFile, index: number): Range {
  const start = course.starts[index] as Course["starts"][number];
  const known = course.stage === "run" ? { whole: course.whole, shape: course.shape } : {};
  const to = Math.min((index + 1) * course.cut.partBytes, file.bytes);
  return { ...start, judge: course.judges[start.judge] ?? undefined, to, fit: course.fit, ...known };
}

/** The first round, or else a report of why the file cannot be cut. */
export function planRanges(
  recipe: Recipe,
  setting: RunSetting,
  file: LargeFile,
  partBytes: number,
): Promise<{ report: Report; course?: Course }> {
  return reported(recipe, setting, async (work) => {
    const cut = await cutOf(work, file, partBytes);
    const starts = firstStarts(cut);
    const course: Course = {
      cut,
      stage: "survey",
      due: [...starts.keys()],
      ...withStarts(starts),
      answers: [],
      collections: [],
    };
    return { course };
  });
}

/** Run the recipe on a range, as far as `part` lets it. */
export async function runOnRange(
  work: Workspace,
  part: PartRun,
  file: LargeFile,
  cut: Cut,
  range: Range,
): Promise<Written> {
  part.begin(work);
  const { input, reading } = await openRange(work, work, file, cut, range);
  const { flow } = await readInput(work, input, reading);
  if (cut.headBytes === undefined) work.input = cut.info;
  const encoding = encodingFor(work, work.input?.format);
  return new Pipeline(work).run(flow, work.recipe.steps, (output) => writeResult(work, output, encoding));
}

export const JSON_END = "\n]\n";

/** A list's items, each after a comma. */
function openJsonList(path: string, rows: number): void {
  truncateSync(path, rows === 0 ? 0 : statSync(path).size - JSON_END.length);
  if (rows > 0) withFile(path, "r+", (file) => writeSync(file, ",", 0));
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

async function runRange(
  recipe: Recipe,
  setting: RunSetting,
  file: LargeFile,
  course: Course,
  index: number,
): Promise<RangeDone> {
  const part = new PartRun(index, course.answers);
  const hashes = new Map<string, string>();
  const output = index === 0 ? recipe.output : { ...recipe.output, header: false, bom: false };
  const stage = { ...stageOf(recipe, recipe.steps), output };
  const { report, result, rejectsPath } = await reported(
    stage,
    { ...notingCollections(setting, hashes), part },
    async (work) => {
      try {
        const written = await runOnRange(work, part, file, course.cut, rangeOf(course, file, index));
        part.checkAllAsked();
        if (written.format === "json") openJsonList(written.path, work.rows.out);
        return { result: written };
      } catch (error) {
        if (part.hasStopped) return { result: undefined };
        throw error;
      }
    },
  );
  const { question, turns } = part;
  const warnings = report.warnings.filter(({ code }) => index === 0 || code !== "read-back");
  const note = { report: { ...report, warnings }, question, turns, collections: [...hashes] };
  if (question) return { note };
  const written = result && { format: result.format, gzip: false, charset: result.charset };
  return { note: { ...note, written }, piecePath: result?.path ?? part.reducedPath, rejectsPath };
}

/** One range's work in a round. It may be done any number of times. */
export async function workOnRange(
  recipe: Recipe,
  setting: RunSetting,
  file: LargeFile,
  course: Course,
  index: number,
): Promise<RangeDone> {
  if (course.stage === "run") return runRange(recipe, setting, file, course, index);
  const note = await reported({ ...recipe, steps: [], output: {} }, setting, async (work) => ({
    survey: await surveyRange(work, file, course.cut, rangeOf(course, file, index)),
  }));
  return { note: { report: note.report, survey: note.survey } };
}

function sameCollections(course: Course, notes: readonly RangeNote[]): Course["collections"] {
  const hashes = new Map(course.collections);
  for (const [name, hash] of notes.flatMap(({ collections = [] }) => collections)) {
    if ((hashes.get(name) ?? hash) !== hash)
      throw new SluiceError("collection-changed", `${name} was replaced while it was in use. Run the file again.`);
    hashes.set(name, hash);
  }
  return [...hashes];
}

function mergedAnswer(notes: readonly RangeNote[], { kind, about }: Answer): Answer {
  const values = notes.map(({ question }) => {
    if (question?.kind !== kind || question.about !== about) throw cannotCut(DISAGREEMENT);
    return question.value;
  });
  const merge = MERGES[kind] as (a: unknown, b: unknown) => unknown;
  return { kind, about, value: values.reduce((a, b) => merge(a, b)) };
}

/** The next round, given each range's latest note, none of which has failed. Throws a `SluiceError` if there can be none. */
export function nextCourse(course: Course, notes: readonly RangeNote[]): Course {
  const all = [...notes.keys()];
  if (course.stage === "survey") {
    const { starts, stale, ...known } = agreeOnBorders(notes.map(({ survey }) => survey as RangeSurvey));
    const isSettled = stale.length === 0;
    return {
      ...course,
      ...known,
      ...withStarts(starts),
      stage: isSettled ? "run" : "survey",
      due: isSettled ? all : stale,
    };
  }
  const collections = sameCollections(course, notes);
  const question = notes.find((note) => note.question)?.question;
  if (question === undefined) return { ...course, collections, due: [] };
  return { ...course, collections, due: all, answers: [...course.answers, mergedAnswer(notes, question)] };
}
