// What the files of a combined job have left for the stages after their parts.
import type { FileStyle } from "../../engine/batch/parts.ts";
import type { CountedPiece } from "../../engine/batch/reduce.ts";
import type { BatchStats } from "../../engine/batch/stats.ts";
import type { Bucket } from "../../storage/bucket.ts";
import { pieceKey } from "../../storage/keys.ts";
import type { Job, JobFile, Note, Types } from "./job.ts";
import { loadFixed } from "./load.ts";

/** How the making of one file's part went. */
export interface FileNote extends Note {
  /** Whether its rejects were also kept as rows to correct. */
  readonly hasMendRows?: boolean;
  readonly marks?: BatchStats["marks"];
  /** Its part, which for a file in ranges is in several pieces. */
  readonly pieces?: readonly CountedPiece[];
}

/** A note that was written before notes listed their pieces has one, under the file's index. */
export function piecesOf(job: Job, files: readonly (JobFile & FileNote)[]): CountedPiece[] {
  return files.flatMap(
    ({ index, pieces, report }) => pieces ?? { key: pieceKey(job.id, "parts", index), bytes: 0, rows: report.rows.out },
  );
}

/** The files' format and decimal marks. Undefined when no file could be read. */
export async function styleOf(bucket: Bucket, job: Job, good: readonly FileNote[]): Promise<FileStyle | undefined> {
  const { agreed: merged, isDeclared } = await loadFixed<Types>(bucket, job.id, "types.json");
  if (isDeclared) return { info: good[0]?.report.input, marks: [...new Set(good.flatMap(({ marks = [] }) => marks))] };
  return merged && { info: merged.info, marks: merged.marks, format: merged.format };
}
