// The rejects of all the partitions, as a single run would have left them.
import { concatenate, readLines, writeText } from "../../formats/files/line-file.ts";
import type { Recipe } from "../../recipe/recipe.ts";
import { errorOf } from "../../values/errors.ts";
import type { Warning } from "../../values/report.ts";
import { resolveColumns } from "../declared/resolve.ts";
import { rememberInput, writeLastCorrectionRows } from "../rejects/rows.ts";
import { writeRejectsTable } from "../rejects/table.ts";
import type { RunSetting } from "../request.ts";
import { type Rejected, reported } from "../run.ts";
import type { PieceFetcher, StoredPartition, StoredPiece } from "./stored.ts";

/**
 * Join the partitions' rejects in order of turn, and within a turn in order of partition. The last stage's come last.
 */
export async function joinRejects(
  partitions: readonly StoredPartition[],
  fetch: PieceFetcher,
  lastPath: string | undefined,
  path: string,
): Promise<string | undefined> {
  const own = partitions.filter(({ rejects }) => rejects);
  if (own.length === 0) return lastPath;
  const paths = await fetch(own.map(({ rejects }) => rejects as StoredPiece));
  const spans = own.flatMap(({ turns = [] }, index) => {
    let above = 0;
    return turns.map(([turn, count]) => ({ turn, path: paths[index] as string, from: above, to: (above += count) }));
  });
  const last = lastPath ? [{ path: lastPath, from: 0, to: Infinity }] : [];
  writeText(path, (writer) => {
    for (const span of [...spans.sort((a, b) => a.turn - b.turn), ...last]) {
      let index = 0;
      for (const line of readLines(span.path)) {
        if (index >= span.to) break;
        if (index++ >= span.from) writer.write(`${line}\n`);
      }
    }
  });
  return path;
}

/**
 * Write the file that `output.rejects` asks for: first each partition's rejected input rows, then all other rejects.
 */
export async function writeCorrectionFile(
  recipe: Recipe,
  setting: RunSetting,
  partitions: readonly StoredPartition[],
  fetch: PieceFetcher,
  rejectsPath: string,
): Promise<(Pick<Rejected, "correctionPath" | "rejectsTable"> & { warnings: readonly Warning[] }) | undefined> {
  const format = recipe.output.rejects;
  if (format === undefined) return undefined;
  const paths = await fetch(partitions.flatMap(({ correction }) => correction ?? []));
  const bare = { ...recipe, steps: [], warnings: [], onWarning: undefined };
  const { report, files } = await reported(bare, setting, async (work) => {
    rememberInput(work, { members: [], declaration: await resolveColumns(work, recipe), unread: 0 });
    // The partitions have already given any warning about the columns.
    work.warnings.clear();
    const correctionPath = await concatenate(
      [...paths, writeLastCorrectionRows(work, rejectsPath)],
      work.tempPath("ndjson"),
    );
    const rejectsTable = setting.isStage ? undefined : await writeRejectsTable(correctionPath, format, work);
    return { files: { correctionPath, rejectsTable } };
  });
  if (report.error) throw errorOf(report.error);
  return { ...files, warnings: report.warnings };
}
