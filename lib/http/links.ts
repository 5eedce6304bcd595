import type { Bucket } from "../storage/bucket.ts";
import { isRejectsName, REJECTS, REPORT, SPLIT } from "../storage/keys.ts";
import { presign } from "../storage/presign.ts";

export type Links = Partial<Record<"report" | "result" | "rejects" | "rejectsTable", string>> & {
  /** Those of a split result, by name. */
  files?: Record<string, string>;
};

function roleOf(name: string): Exclude<keyof Links, "files"> {
  if (name === REPORT) return "report";
  if (name === REJECTS) return "rejects";
  return isRejectsName(name) ? "rejectsTable" : "result";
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
