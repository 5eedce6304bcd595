// Opens one byte range as a run's input: fetches its bytes, sets its read options, and returns what the scan found.
import { writeFileSync } from "node:fs";
import type { ByteRange, Fit, RangeScanned } from "../../formats/byte-range.ts";
import type { FormatContext } from "../../formats/context.ts";
import type { SuspectRows } from "../../formats/layout/suspect-rows.ts";
import type { InputFile, Source } from "../../formats/source.ts";
import { fromPlainShape, type PlainShape, toPlainShape } from "../../schema/plain-shape.ts";
import { cannotCut } from "../../table/partitions/partitions.ts";
import { SluiceError } from "../../values/errors.ts";
import { shiftRows, type Text } from "../../values/problems/text.ts";
import type { Reject } from "../../values/report.ts";
import type { OpenFiles, ReadOptions } from "../read/collection.ts";
import { openInput } from "../run.ts";
import type { Workspace } from "../workspace.ts";
import type { RangeScan, Start } from "./borders.ts";
import { type Cut, NOT_UTF8 } from "./cut.ts";
import { fingerprintOf, hashOf, mergeRangeStats, type RangeStats } from "./stats.ts";
import { appendLines, type LargeFile, linesEndedIn, lineStartFrom, MOST_OVERHANG } from "./window.ts";

/** A range has the records that start before `to`. */
export interface Range extends Start {
  readonly to: number;
  readonly fit?: Fit;
  /** The whole file's statistics if `isSettled`. Otherwise those of a sample, to which the range adds its own. */
  readonly stats?: RangeStats;
  readonly isSettled?: boolean;
  /** The whole file's suspect rows, for the last stage to warn of. */
  readonly suspectRows?: SuspectRows;
}

export interface OpenRange {
  readonly files: OpenFiles;
  readonly readOptions: ReadOptions;
  readonly scan: RangeScan;
  /** The fingerprint of the statistics from which its types were inferred. */
  readonly fingerprint: string;
  /** Whether its last record may go on past the bytes that were fetched. */
  readonly isCutShort: boolean;
  /** Why the run must fail, if the range's guessed start turns out to be right. */
  readonly failure?: unknown;
}

/** A range's bytes in a local file. */
interface Fetched {
  readonly input: InputFile;
  readonly readOptions: Partial<ReadOptions>;
  /** Call this once the file has been read. */
  scanResult(): Pick<RangeScan, "end" | "lines" | "scanned" | "suspectRows" | "fitHash"> & {
    readonly from: number;
    readonly isCutShort: boolean;
  };
}

/** Given the range's own statistics, returns those from which to infer its types. */
type StatsChooser = <Kind extends RangeStats>(own: Kind) => Kind;

const firstLineOf = (context: FormatContext, file: LargeFile, { from, isExact }: Range): Promise<number> =>
  isExact ? Promise.resolve(from) : lineStartFrom(file, context.tempPath("line"), from);

/** The range comes after the file's head, by which the reader settles the dialect and the header. */
async function fetchDelimited(
  context: FormatContext,
  file: LargeFile,
  headBytes: number,
  range: Range,
  typedBy: StatsChooser,
): Promise<Fetched> {
  const path = context.tempPath("range");
  const from = await firstLineOf(context, file, range);
  const resumed = Math.max(from, headBytes);
  await file.append(path, 0, headBytes);
  const wanted = range.to + range.overhang;
  const needsMore = range.from < range.to && wanted > resumed && resumed < file.bytes;
  const fetchedTo = needsMore ? await appendLines(file, path, resumed, wanted) : resumed;
  let found: RangeScanned | undefined;
  let suspectRows: SuspectRows | undefined;
  const byteRange: ByteRange = {
    ...range,
    from,
    fileBytes: file.bytes,
    leftOut: resumed - headBytes,
    typedBy,
    onScanned: (scanned) => void (found = scanned),
    suspectRowsToWarnOf(own) {
      suspectRows = own;
      return range.suspectRows;
    },
  };
  const scanResult: Fetched["scanResult"] = () => {
    const scanned = found as RangeScanned;
    return {
      from: scanned.from,
      end: scanned.to,
      lines: scanned.line - range.line,
      scanned: { judge: scanned.judge, fit: scanned.fit, usesFit: scanned.usesFit },
      suspectRows,
      fitHash: range.fit && hashOf(range.fit),
      isCutShort: scanned.hasOpenQuote && fetchedTo < file.bytes && range.overhang < MOST_OVERHANG,
    };
  };
  return { input: { path, name: file.name }, readOptions: { context: { ...context, range: byteRange } }, scanResult };
}

/** In NDJSON every line feed is a border. Its reader counts lines from the range's first. */
async function fetchLines(
  work: Workspace,
  context: FormatContext,
  file: LargeFile,
  range: Range,
  typedBy: StatsChooser,
): Promise<Fetched> {
  const path = context.tempPath("range");
  // A leading empty line keeps the reader from treating the range's first bytes as a file's, such as a byte-order mark.
  const added = range.from === 0 ? 0 : 1;
  writeFileSync(path, "\n".repeat(added));
  const from = await firstLineOf(context, file, range);
  const end = from < range.to ? await appendLines(file, path, from, range.to) : from;
  const above = range.line - 1 - added;
  // Once the file is read, lines come from `lineOf`, which has the true ones.
  let isRead = false;
  const own: FormatContext = {
    ...context,
    areLines: true,
    reject: (reject) => context.reject(reject.step ? reject : { ...reject, line: (reject.line ?? 0) + above }),
    warn(code, text: Text, details) {
      if (code !== "empty-input") context.warn(code, isRead ? text : shiftRows(text, { lines: above }), details);
    },
  };
  const retype = (source: Source): Source => {
    isRead = true;
    if (source.kind !== "documents") return source;
    const { lineOf } = source;
    const layout = source.layout();
    const shape = fromPlainShape(typedBy<PlainShape>(toPlainShape(layout.shape)));
    return {
      ...source,
      skipped: source.skipped - added,
      lineOf: lineOf && ((position) => lineOf(position) + above),
      layout: () => ({ ...layout, shape }),
    };
  };
  return {
    input: { path, name: file.name },
    readOptions: { context: own, options: { ...work.recipe.input, format: "ndjson" }, retype },
    scanResult: () => ({ from, end, lines: linesEndedIn(path) - added, isCutShort: false }),
  };
}

/**
 * A range that guessed its start wrongly may reject sound rows, so passing `maxRejects` fails it only after its scan.
 */
class DeferredRejects {
  count = 0;
  failure: unknown;
  isReading = true;
  readonly #work: Workspace;

  constructor(work: Workspace) {
    this.#work = work;
  }

  readonly reject = (reject: Reject): void => {
    this.count++;
    try {
      if (this.failure === undefined) this.#work.reject(reject);
    } catch (error) {
      if (!this.isReading || !(error instanceof SluiceError)) throw error;
      this.failure = error;
    }
  };
}

/** `given` has the options with which the run would read a whole file. */
export async function openRange(
  work: Workspace,
  file: LargeFile,
  cut: Cut,
  range: Range,
  given: Partial<ReadOptions> = {},
): Promise<OpenRange> {
  let rangeStats: { own: RangeStats; used: RangeStats } | undefined;
  const typedBy: StatsChooser = (own) => {
    const known = range.stats as typeof own | undefined;
    const used = known === undefined ? own : range.isSettled ? known : mergeRangeStats(known, own);
    rangeStats = { own, used };
    return used;
  };
  const rejects = new DeferredRejects(work);
  const context = { ...work, reject: rejects.reject };
  const fetched =
    cut.headBytes === undefined
      ? await fetchLines(work, context, file, range, typedBy)
      : await fetchDelimited(context, file, cut.headBytes, range, typedBy);
  const retype = (source: Source): Source => {
    if (source.info.encoding !== cut.info.encoding) throw cannotCut(NOT_UTF8);
    const own = fetched.readOptions.retype?.(source) ?? source;
    return given.retype?.(own) ?? own;
  };
  const [files, readOptions] = await openInput(work, fetched.input, { ...given, ...fetched.readOptions, retype }).catch(
    (error: unknown) => {
      throw error instanceof SluiceError && error.code === "bad-encoding" ? cannotCut(NOT_UTF8) : error;
    },
  );
  rejects.isReading = false;
  if (rangeStats === undefined) throw cannotCut("its lines are not all of one format. Split it, and run a batch.");
  // A range of NDJSON shows nothing of how the file starts.
  if (cut.headBytes === undefined) work.input = cut.info;
  const { from, isCutShort, ...found } = fetched.scanResult();
  const { line, row, judge, overhang } = range;
  const start = { from, isExact: true, line, row, judge, overhang };
  const scan = { ...found, start, rows: files.rows, rejected: rejects.count, typing: rangeStats.own };
  return {
    files,
    readOptions,
    scan,
    fingerprint: fingerprintOf(rangeStats.used),
    isCutShort,
    failure: rejects.failure,
  };
}
