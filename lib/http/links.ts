import type { JobReport } from "../jobs/batch/job.ts";
import type { Bucket } from "../storage/bucket.ts";
import { isRejectsName, REJECTS, REPORT, SPLIT } from "../storage/keys.ts";
import { LINK_SECONDS, presign } from "../storage/presign.ts";

export type Links = Partial<Record<"report" | "result" | "rejects" | "rejectsTable", string>> & {
  /** Those of a split result, by name. */
  files?: Record<string, string>;
};

function roleOf(name: string): Exclude<keyof Links, "files"> {
  if (name === REPORT) return "report";
  if (name === REJECTS) return "rejects";
  return isRejectsName(name) ? "rejectsTable" : "result";
}

/** A reply names no more failures than this. The stored report names them all. */
const FAILURES_SHOWN = 100;

/** A stored report as a reply shows it, with links to it and to the files that it lists. */
export async function withLinks(
  bucket: Bucket,
  folder: string,
  stored: JobReport,
): Promise<{ report: JobReport; links: Links }> {
  const report = { ...stored, failures: stored.failures?.slice(0, FAILURES_SHOWN) };
  return { report, links: await linksTo(bucket, folder, [REPORT, ...report.outputs.map(({ name }) => name)]) };
}

/** A link for storing one object, which needs no credentials. */
export async function uploadLink(bucket: Bucket, key: string): Promise<object> {
  const url = await presign(bucket, "PUT", key);
  return { method: "PUT", url, expiresAt: new Date(Date.now() + 1000 * LINK_SECONDS), key: bucket.fullKey(key) };
}

/** Download links to a run's files in a folder. */
export async function linksTo(bucket: Bucket, folder: string, names: readonly string[]): Promise<Links> {
  const links: Links = {};
  for (const name of names) {
    const url = await presign(bucket, "GET", folder + name);
    if (name.startsWith(SPLIT)) (links.files ??= {})[name.slice(SPLIT.length)] = url;
    else links[roleOf(name)] = url;
  }
  return links;
}
