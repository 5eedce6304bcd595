// The last stage of a file in ranges: the rest of the recipe, if there is any, the rejects and the report.
import { join } from "node:path";
import { readLines, writeText } from "../../formats/files/line-file.ts";
import type { Slice, Written } from "../../formats/media.ts";
import { tooManyRejects } from "../../recipe/max-rejects.ts";
import type { Recipe } from "../../recipe/recipe.ts";
import { type Report, REPORT_VERSION, type RowCounts, type Warning } from "../../values/report.ts";
import { stageOf } from "../batch/parts.ts";
import type { Outcome, RunSetting } from "../request.ts";
import { reported } from "../run.ts";
import { PartRun } from "./part-run.ts";
import { type Course, JSON_END, type RangeNote, rangeOf, runOnRange } from "./stages.ts";
import type { LargeFile } from "./window.ts";

export interface StoredPiece {
  readonly key: string;
  readonly bytes: number;
}

/** A range's last note, and where its files were put. */
export interface StoredRange extends RangeNote {
  readonly piece?: StoredPiece;
  readonly rejects?: StoredPiece;
}

/** Gives the paths of stored files on this machine. */
export type PieceFetcher = (pieces: readonly StoredPiece[]) => Promise<string[]>;

const WARNINGS = { most: 100, ofOneCode: 10 };

/** Each range speaks of its own rows, so the same trouble may come in many wordings. */
function warningsOf(reports: readonly Report[]): Warning[] {
  const byCode = new Map<string, Set<string>>();
  for (const { code, message } of reports.flatMap(({ warnings }) => warnings))
    byCode.set(code, (byCode.get(code) ?? new Set<string>()).add(message));
  const shown = [...byCode].flatMap(([code, messages]) => {
    const more = messages.size > WARNINGS.ofOneCode ? ["there are more warnings of this kind"] : [];
    return [...[...messages].slice(0, WARNINGS.ofOneCode), ...more].map((message) => ({ code, message }));
  });
  return shown.slice(0, WARNINGS.most);
}

function slicesOf(ranges: readonly StoredRange[], { format }: Pick<Written, "format">): Slice[] {
  const pieces = ranges.flatMap(({ piece }) => (piece?.bytes ? [{ key: piece.key, from: 0, to: piece.bytes }] : []));
  if (format !== "json") return pieces;
  const [first, ...others] = pieces;
  return first ? [{ text: "[" }, { ...first, from: 1 }, ...others, { text: JSON_END }] : [{ text: "[]\n" }];
}

/** In the order of a single run: turn by turn, and within a turn range by range. */
async function joinRejects(
  ranges: readonly StoredRange[],
  fetch: PieceFetcher,
  lastPath: string | undefined,
  path: string,
): Promise<string | undefined> {
  const own = ranges.filter(({ rejects }) => rejects);
  if (own.length === 0) return lastPath;
  const paths = await fetch(own.map(({ rejects }) => rejects as StoredPiece));
  const stretches = own.flatMap(({ turns = [] }, index) => {
    let above = 0;
    return turns.map(([turn, count]) => ({ turn, path: paths[index] as string, from: above, to: (above += count) }));
  });
  const last = lastPath ? [{ path: lastPath, from: 0, to: Infinity }] : [];
  writeText(path, (writer) => {
    for (const stretch of [...stretches.sort((a, b) => a.turn - b.turn), ...last]) {
      let index = 0;
      for (const line of readLines(stretch.path)) {
        if (index >= stretch.to) break;
        if (index++ >= stretch.from) writer.write(`${line}\n`);
      }
    }
  });
  return path;
}

/** The recipe is run on no rows up to its reducing step, which gives it the same columns as the ranges had. */
async function mergeReduced(
  recipe: Recipe,
  setting: RunSetting,
  file: LargeFile,
  course: Course,
  paths: readonly string[],
): Promise<Outcome> {
  const part = new PartRun(0, course.answers, paths);
  const noRows = { ...rangeOf(course, file, 0), to: 0 };
  return reported(stageOf(recipe, recipe.steps), { ...setting, part }, async (work) => ({
    result: await runOnRange(work, part, file, course.cut, noRows),
  }));
}

/** A result that is the ranges' own has `slices` in place of a path. The run fails if a range has. */
export async function finishRanges(
  recipe: Recipe,
  setting: RunSetting,
  file: LargeFile,
  course: Course,
  ranges: readonly StoredRange[],
  fetch: PieceFetcher,
): Promise<Outcome> {
  const reports = ranges.map(({ report }) => report);
  const sum = (name: keyof RowCounts): number => reports.reduce((total, { rows }) => total + rows[name], 0);
  const tooMany = (rejected: number): Report["error"] => {
    const failure = tooManyRejects(recipe.maxRejects, rejected, sum("in"));
    return failure && { code: failure.code, message: failure.message };
  };
  const early = reports.find(({ error }) => error)?.error ?? tooMany(sum("rejected"));
  const written = ranges[0]?.written;
  const pieces = ranges.flatMap(({ piece }) => piece ?? []);
  const last = early || written ? undefined : await mergeReduced(recipe, setting, file, course, await fetch(pieces));

  const rejected = sum("rejected") + (last?.report.rows.rejected ?? 0);
  const error = early ?? last?.report.error ?? tooMany(rejected);
  const all = last ? [...reports, last.report] : reports;
  const collections = new Set(all.flatMap((report) => report.collections ?? []));
  const joined = written && { ...written, path: "", slices: slicesOf(ranges, written) };
  return {
    result: error ? undefined : (joined ?? last?.result),
    rejectsPath: await joinRejects(ranges, fetch, last?.rejectsPath, join(setting.folder, "rejects")),
    report: {
      version: REPORT_VERSION,
      status: error ? "failed" : rejected > 0 ? "partial" : "ok",
      error,
      rows: {
        in: sum("in"),
        out: error ? 0 : (last?.report.rows.out ?? sum("out")),
        rejected,
        skipped: sum("skipped"),
      },
      input: reports[0]?.input ?? course.cut.info,
      parts: course.cut.parts,
      collections: collections.size > 0 ? [...collections] : undefined,
      warnings: warningsOf(all),
      thresholds: last?.report.thresholds,
      seed: last?.report.seed ?? recipe.seed,
      durationMs: 0,
    },
  };
}
