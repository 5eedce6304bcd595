// Reads the start of a file to decide whether it can be cut into byte ranges, and how.
import type { ByteRange, JudgeState, RangeScanned } from "../../formats/byte-range.ts";
import { firstLines } from "../../formats/delimited/dialect.ts";
import { HEAD_BYTES } from "../../formats/detect.ts";
import { readAt } from "../../formats/text/blocks.ts";
import { linesIn } from "../../formats/text/file.ts";
import type { Recipe } from "../../recipe/recipe.ts";
import { cannotCut } from "../../table/partitions/partitions.ts";
import { SluiceError } from "../../values/errors.ts";
import type { InputInfo } from "../../values/report.ts";
import { UNIQUE_REFUSAL } from "../partitions/division.ts";
import { MOST_PARTITIONS } from "../partitions/passes.ts";
import { openInput } from "../run.ts";
import type { Workspace } from "../workspace.ts";
import { appendLines, type LargeFile, lineEndFrom } from "./window.ts";

/** How a file is cut. It is stored as JSON. */
export interface Cut {
  readonly parts: number;
  readonly partBytes: number;
  readonly info: InputInfo;
  /** For a delimited file: the bytes that settle its dialect and its header. */
  readonly headBytes?: number;
  /** The row checker's state after those bytes, which is also its most likely state at every border. */
  readonly judge?: JudgeState;
}

/** More than any reader looks at to tell a format. */
const SNIFF_BYTES = 2 * 1024 ** 2;

const SEND_TEXT = "Send it as CSV, TSV or NDJSON, or split it and run a batch.";
export const NOT_UTF8 =
  "it is not all UTF-8. Save it so, or for CSV in a code page of single bytes set input.encoding, such as windows-1252.";

function refusePacked(path: string): void {
  const start = readAt(path, 0, 4).toString("hex");
  if (start.startsWith("1f8b")) throw cannotCut("gzip can only be read from its start. Send the file unpacked.");
  if (/^(504b0304|d0cf11e0)/.test(start))
    throw cannotCut(`a workbook or a ZIP file has no lines to cut at. ${SEND_TEXT}`);
  if (start === "50415231") throw cannotCut(`Parquet has no lines to cut at. ${SEND_TEXT}`);
}

/** The offset at which the lines end that the reader samples to detect a delimited file's dialect. */
function sampleEnd(path: string, { input }: Recipe): number {
  const text = { path, start: 0, codePage: String.fromCharCode(...Array(256).keys()) };
  // The reader's sample is limited in characters, and these are read as bytes. A character has at most four bytes.
  let left = 4 * firstLines(text, input.skip).length;
  for (const [, , next] of linesIn(text)) if (--left <= 0) return next;
  return Infinity;
}

export async function cutOf(work: Workspace, file: LargeFile, wantedBytes: number, checksKeys: boolean): Promise<Cut> {
  const { recipe } = work;
  const path = work.tempPath("head");
  await file.append(path, 0, Math.min(4, file.bytes));
  refusePacked(path);
  const end = await appendLines(file, path, Math.min(4, file.bytes), SNIFF_BYTES);

  let scanned: RangeScanned | undefined;
  const to = Math.min(end, HEAD_BYTES);
  const onScanned: ByteRange["onScanned"] = (found) => void (scanned = found);
  const byteRange = { from: 0, to, isExact: true, line: 1, fileBytes: file.bytes, leftOut: 0, onScanned };
  const context = { ...work, range: byteRange, reject: () => undefined };
  const [opened, { declaration }] = await openInput(work, { path, name: file.name }, { context }).catch(
    (error: unknown) => {
      const isAboutFormat = error instanceof SluiceError && /^bad-(json|xml|html)$/.test(error.code);
      throw isAboutFormat ? cannotCut(`it is one document, and not a record to a line. ${SEND_TEXT}`) : error;
    },
  );
  if (checksKeys && declaration?.keys.length) throw cannotCut(UNIQUE_REFUSAL);

  const { info, members } = opened;
  const isLines = info.format === "ndjson" && members[0]?.flow.lineOf !== undefined;
  if (!isLines && scanned === undefined)
    throw cannotCut(`it is ${info.format}, and not a record to a line. ${SEND_TEXT}`);
  const isStatedCodePage = recipe.input.encoding !== undefined && scanned?.isCodePage === true;
  if (info.encoding !== "utf-8" && !isStatedCodePage) throw cannotCut(NOT_UTF8);
  if (members[0]?.isCorrected) throw cannotCut("it is a file of mended rejects. Split it, and run a batch.");

  const partBytes = Math.max(Math.ceil(wantedBytes), Math.ceil(file.bytes / MOST_PARTITIONS));
  const cut = { parts: Math.ceil(file.bytes / partBytes), partBytes, info };
  if (scanned === undefined) return cut;
  const needed = Math.max(sampleEnd(path, recipe), HEAD_BYTES + 4);
  if (needed >= end && end < file.bytes) throw cannotCut("its first lines are too long. Split it, and run a batch.");
  const headBytes = needed >= end ? end : (lineEndFrom(path, needed - 1) ?? end);
  return { ...cut, headBytes, judge: scanned.judge };
}
