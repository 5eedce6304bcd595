// The result of a partitioned run. It is either what the last stage wrote, or the partitions' pieces one after another.
import { statSync, truncateSync, writeSync } from "node:fs";
import type { Slice, Written } from "../../formats/media.ts";
import { withFile } from "../../formats/text/file.ts";
import type { Flow } from "../flow.ts";
import { Pipeline } from "../pipeline.ts";
import type { Outcome } from "../request.ts";
import { outputFormatFor, type Rejected } from "../run.ts";
import type { Workspace } from "../workspace.ts";
import { writeResult } from "../write/result.ts";
import type { Finished } from "./finish.ts";
import type { StoredPartition } from "./stored.ts";

const JSON_END = "\n]\n";

/** Strip the brackets from a JSON list and put a comma before its first item, so that pieces can be concatenated. */
function openJsonList(path: string, rows: number): void {
  truncateSync(path, rows === 0 ? 0 : statSync(path).size - JSON_END.length);
  if (rows > 0) withFile(path, "r+", (file) => writeSync(file, ",", 0));
}

/** Run the recipe's steps and write what they give, which in a partition is a piece of the result. */
export async function writeRows(work: Workspace, input: Flow, inputFormat: string | undefined): Promise<Written> {
  const outputFormat = outputFormatFor(work, inputFormat);
  const write = (output: Flow): Promise<Written> => writeResult(work, output, outputFormat);
  const written = await new Pipeline(work).run(input, work.recipe.steps, write);
  const isPiece = work.setting.partition?.partitions !== undefined;
  if (isPiece && written.format === "json") openJsonList(written.path, work.rows.out);
  return written;
}

function slicesOf(partitions: readonly StoredPartition[], { format }: Written): Slice[] {
  const pieces = partitions.flatMap(({ piece }) =>
    piece?.bytes ? [{ key: piece.key, from: 0, to: piece.bytes }] : [],
  );
  if (format !== "json") return pieces;
  const [first, ...others] = pieces;
  return first ? [{ text: "[" }, { ...first, from: 1 }, ...others, { text: JSON_END }] : [{ text: "[]\n" }];
}

/** A result that is made of the partitions' pieces has `slices` in place of a path. */
export function outcomeOf(
  { made, isMerged, ...rest }: Finished<Written>,
  partitions: readonly StoredPartition[],
): Outcome & Rejected {
  if (made === undefined || isMerged) return { ...rest, result: made };
  return { ...rest, result: { ...made, path: "", slices: slicesOf(partitions, made) } };
}
