// One range as a run's input: its bytes, and how they are to be read.
import { writeFileSync } from "node:fs";
import type { FormatContext, InputFile, Source } from "../../formats/source.ts";
import type { Stretch } from "../../formats/stretch.ts";
import { fromPlainShape, type PlainShape } from "../../values/plain-shape.ts";
import type { Reading } from "../read/collection.ts";
import type { Workspace } from "../workspace.ts";
import type { Cut } from "./cut.ts";
import { appendLines, type LargeFile, lineStartFrom } from "./window.ts";

export interface Range extends Omit<Stretch, "fileBytes" | "leftOut"> {
  /** How far past `to` a delimited file is fetched, for the last record to end in. */
  readonly overhang: number;
  /** Of all the items of NDJSON, once it is known. */
  readonly shape?: PlainShape;
}

export interface OpenRange {
  readonly input: InputFile;
  readonly reading: Partial<Reading>;
  /** The bytes that were fetched for it, in the whole file. */
  readonly from: number;
  readonly to: number;
  /** Empty lines that were put above them. */
  readonly addedLines: number;
}

async function openDelimited(
  context: FormatContext,
  file: LargeFile,
  headBytes: number,
  range: Range,
): Promise<OpenRange> {
  const path = context.tempPath("range");
  const isEmpty = range.from >= range.to;
  const from = range.isExact ? range.from : await lineStartFrom(file, context.tempPath("line"), range.from);
  const resumed = Math.max(from, headBytes);
  await file.append(path, 0, headBytes);
  const wanted = range.to + range.overhang;
  const needsMore = !isEmpty && wanted > resumed && resumed < file.bytes;
  const to = needsMore ? await appendLines(file, path, resumed, wanted) : resumed;
  const stretch = { ...range, from, fileBytes: file.bytes, leftOut: resumed - headBytes };
  return { input: { path, name: file.name }, reading: { context: { ...context, stretch } }, from, to, addedLines: 0 };
}

/** In NDJSON every line feed is a border. Its reader counts lines from the range's first. */
async function openLines(work: Workspace, context: FormatContext, file: LargeFile, range: Range): Promise<OpenRange> {
  const path = context.tempPath("range");
  // After an empty line, nothing that the range starts with is taken for the start of a file, such as a byte-order mark.
  const added = range.from === 0 ? 0 : 1;
  writeFileSync(path, "\n".repeat(added));
  const from = range.isExact ? range.from : await lineStartFrom(file, context.tempPath("line"), range.from);
  const to = from < range.to ? await appendLines(file, path, from, range.to) : from;
  const above = range.line - 1 - added;
  const own: FormatContext = {
    ...context,
    areLines: true,
    reject: (reject) => context.reject(reject.step ? reject : { ...reject, line: (reject.line ?? 0) + above }),
    warn(code, message) {
      const placed = message.replace(/(?<=at line )\d+/, (line) => String(Number(line) + above));
      if (code !== "empty-input") context.warn(code, placed);
    },
  };
  const retype = (source: Source): Source => {
    if (source.kind !== "documents") return source;
    const { lineOf } = source;
    const layout = source.layout();
    const shape = range.shape ? fromPlainShape(range.shape) : layout.shape;
    return {
      ...source,
      skipped: source.skipped - added,
      lineOf: lineOf && ((position) => lineOf(position) + above),
      layout: () => ({ ...layout, shape }),
    };
  };
  const options = { ...work.recipe.input, format: "ndjson" } as const;
  return { input: { path, name: file.name }, reading: { context: own, options, retype }, from, to, addedLines: added };
}

export function openRange(
  work: Workspace,
  context: FormatContext,
  file: LargeFile,
  cut: Cut,
  range: Range,
): Promise<OpenRange> {
  return cut.headBytes === undefined
    ? openLines(work, context, file, range)
    : openDelimited(context, file, cut.headBytes, range);
}
