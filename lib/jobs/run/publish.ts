// A run's files in its folder of the bucket: the result, the rejects and, last, the report that vouches for them.
import type { Outcome } from "../../engine/request.ts";
import { contentTypeOf, extensionOf } from "../../formats/media.ts";
import type { Bucket, ObjectVersion } from "../../storage/bucket.ts";
import { isOutputName, REJECTS, REPORT, resultName } from "../../storage/keys.ts";
import { upload } from "../../storage/transfer.ts";
import type { Report } from "../../values/report.ts";

export interface Output {
  readonly name: string;
  readonly etag: string;
  readonly bytes: number;
}

/** One upload of a key. The sequencer tells apart uploads of the same bytes in a bucket without versions. */
export interface Upload extends ObjectVersion {
  readonly sequencer?: string;
}

export interface StoredReport extends Report {
  readonly source?: Upload;
  /** The files beside the report. */
  readonly outputs: readonly Output[];
}

/** The ETags of the run's files in a folder, by name. */
export type Contents = ReadonlyMap<string, string>;

export async function contentsOf(bucket: Bucket, folder: string): Promise<Contents> {
  const files = await bucket.list(folder, { shallow: true });
  const named = files.map(({ key, etag }) => [key.slice(folder.length), etag] as const);
  return new Map(named.filter(([name]) => isOutputName(name)));
}

export function resultOf({ outputs = [] }: Partial<StoredReport>): string | undefined {
  return outputs.find(({ name }) => name !== REJECTS)?.name;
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

/**
 * Replace a folder's `contents`. The old report goes first, so that no report stands beside another run's files.
 * Throws `WriteConflict` when a file is no longer as `contents` has it.
 */
export async function publish<Kind extends Report>(
  bucket: Bucket,
  folder: string,
  { report, result, rejectsPath }: Outcome & { report: Kind },
  contents: Contents,
): Promise<Kind & StoredReport> {
  const files = [
    ...(result ? [{ name: resultName(extensionOf(result)), path: result.path, type: contentTypeOf(result) }] : []),
    ...(rejectsPath ? [{ name: REJECTS, path: rejectsPath, type: "application/x-ndjson" }] : []),
  ];
  if (contents.has(REPORT)) await bucket.remove(folder + REPORT);
  const outputs: Output[] = [];
  for (const { name, path, type } of files) {
    outputs.push({ name, ...(await upload(bucket, path, folder + name, type, contents.get(name) ?? null)) });
  }
  for (const name of contents.keys()) {
    if (name !== REPORT && !files.some((file) => file.name === name)) await bucket.remove(folder + name);
  }
  const stored = { ...report, outputs };
  await bucket.write(folder + REPORT, `${JSON.stringify(stored, null, 2)}\n`, "application/json", null);
  return stored;
}
