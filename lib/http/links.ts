import type { Bucket } from "../storage/bucket.ts";
import { REJECTS, REPORT, SPLIT } from "../storage/keys.ts";
import { presign } from "../storage/presign.ts";

export type Links = Partial<Record<"report" | "result" | "rejects", string>> & {
  /** Those of a split result, by name. */
  files?: Record<string, string>;
};

/** Download links to a run's files in a folder. */
export async function linksTo(bucket: Bucket, folder: string, names: readonly string[]): Promise<Links> {
  const links: Links = {};
  for (const name of names) {
    const role = name === REPORT ? "report" : name === REJECTS ? "rejects" : "result";
    const url = await presign(bucket, "GET", folder + name);
    if (name.startsWith(SPLIT)) (links.files ??= {})[name.slice(SPLIT.length)] = url;
    else links[role] = url;
  }
  return links;
}
