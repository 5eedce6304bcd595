// A run's files in its folder of the bucket: the result, the rejects and, last, the report that vouches for them.
import { join } from "node:path";
import type { Outcome } from "../../engine/request.ts";
import { contentTypeOf, extensionOf, type Written } from "../../formats/media.ts";
import { assemble } from "../../storage/assemble.ts";
import type { Bucket, ObjectVersion } from "../../storage/bucket.ts";
import {
  fileNameOf,
  fitsIn,
  isOutputName,
  isRejectsName,
  keyTooLong,
  REJECTS,
  rejectsName,
  REPORT,
  resultName,
  SPLIT,
  splitName,
} from "../../storage/keys.ts";
import { upload } from "../../storage/transfer.ts";
import { type Report, reportOf } from "../../values/report.ts";
import { mapParallel } from "../parallel.ts";

export interface Output {
  readonly name: string;
  readonly etag: string;
  readonly bytes: number;
}

/** One upload of a key. The sequencer tells apart uploads of the same bytes in a bucket without versions. */
export interface Upload extends ObjectVersion {
  readonly sequencer?: string;
  /** How many times it has been run again on request. */
  readonly rerun?: number;
}

export interface StoredReport extends Report {
  readonly source?: Upload;
  /** The files beside the report. */
  readonly outputs: readonly Output[];
}

/** The ETags of the run's files in a folder, by name. */
export type Contents = ReadonlyMap<string, string>;

/** `inner` is empty for the files beside the report, and `SPLIT` for those of a split result. */
async function filesIn(bucket: Bucket, folder: string, inner: "" | typeof SPLIT): Promise<[string, string][]> {
  const mayHaveAny = inner === "" || fitsIn(bucket.fullKey(folder), inner);
  const found = mayHaveAny ? await bucket.list(folder + inner, { shallow: true }) : [];
  const own = found.filter(({ key }) => isOutputName(fileNameOf(key)) === (inner === ""));
  return own.map(({ key, etag }) => [key.slice(folder.length), etag]);
}

export async function contentsOf(bucket: Bucket, folder: string): Promise<Contents> {
  const [beside, split] = await Promise.all([filesIn(bucket, folder, ""), filesIn(bucket, folder, SPLIT)]);
  return new Map([...beside, ...split]);
}

/** The name of the result's file, or of its folder if it was split. */
export function resultOf({ outputs = [] }: Partial<StoredReport>): string | undefined {
  const result = outputs.find(({ name }) => !isRejectsName(name))?.name;
  return result?.startsWith(SPLIT) ? SPLIT : result;
}

/** The folder's report, if the folder holds exactly the files that it describes. */
export async function soundReport<Kind extends StoredReport>(
  bucket: Bucket,
  folder: string,
  contents: Contents,
): Promise<Kind | undefined> {
  const found = contents.has(REPORT) ? await bucket.read(folder + REPORT) : undefined;
  if (found === undefined || found.etag !== contents.get(REPORT)) return undefined;
  try {
    const report = JSON.parse(found.content.toString()) as Kind;
    const isWhole = report.outputs.every(({ name, etag }) => contents.get(name) === etag);
    return isWhole && contents.size === report.outputs.length + 1 ? report : undefined;
  } catch {
    // Someone else's file under the report's name vouches for nothing.
    return undefined;
  }
}

/** Like `soundReport`, for a caller that polls. It looks for a split result only if the report needs one. */
export async function reportIn(bucket: Bucket, folder: string): Promise<StoredReport | undefined> {
  const beside = new Map(await filesIn(bucket, folder, ""));
  if (!beside.has(REPORT)) return undefined;
  return (await soundReport(bucket, folder, beside)) ?? soundReport(bucket, folder, await contentsOf(bucket, folder));
}

interface FileToStore {
  readonly name: string;
  readonly path: string;
  readonly type: string;
  readonly slices?: Written["slices"];
}

/** Each holds parts of its file in memory. */
const PARALLEL_UPLOADS = 4;

function filesOf(result: Written): FileToStore[] {
  const type = contentTypeOf(result);
  const split = result.files?.map((file) => ({ name: splitName(file), path: join(result.path, file), type }));
  return split ?? [{ name: resultName(extensionOf(result)), path: result.path, type, slices: result.slices }];
}

/**
 * Replace a folder's `contents`. The old report goes first, so that no report stands beside another run's files.
 * Throws `WriteConflict` when a file is no longer as `contents` has it.
 */
export async function publish<Kind extends Report>(
  bucket: Bucket,
  folder: string,
  { report, result, rejectsPath, rejectsTable }: Outcome & { report: Kind },
  contents: Contents,
): Promise<Kind & StoredReport> {
  const results = result ? filesOf(result) : [];
  if (!results.every(({ name }) => fitsIn(bucket.fullKey(folder), name))) {
    const failed = reportOf({ ...report, error: keyTooLong() });
    return publish<Kind>(bucket, folder, { report: failed, rejectsPath, rejectsTable }, contents);
  }
  const files = [
    ...results,
    ...(rejectsPath ? [{ name: REJECTS, path: rejectsPath, type: "application/x-ndjson" }] : []),
    ...(rejectsTable
      ? [{ name: rejectsName(rejectsTable.format), path: rejectsTable.path, type: contentTypeOf(rejectsTable) }]
      : []),
  ];
  const store = async ({ name, path, type, slices }: FileToStore): Promise<Output> => {
    const key = folder + name;
    const expected = contents.get(name) ?? null;
    const stored = slices ? assemble(bucket, slices, key, type, expected) : upload(bucket, path, key, type, expected);
    return { name, ...(await stored) };
  };
  if (contents.has(REPORT)) await bucket.remove(folder + REPORT);
  const outputs = await mapParallel(files, store, PARALLEL_UPLOADS);
  const names = new Set([REPORT, ...files.map(({ name }) => name)]);
  const stale = [...contents.keys()].filter((name) => !names.has(name));
  await mapParallel(stale, (name) => bucket.remove(folder + name));
  const stored = { ...report, outputs };
  await bucket.write(folder + REPORT, `${JSON.stringify(stored, null, 2)}\n`, "application/json", null);
  return stored;
}
