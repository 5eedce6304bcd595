import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const FIXTURES = join(import.meta.dirname, "fixtures");

/** What snapshot.ts saved of each released commit. */
export const releases = readdirSync(FIXTURES).map((commit) => {
  const read = (name) => JSON.parse(readFileSync(join(FIXTURES, commit, `${name}.json`), "utf8"));
  const { jobs, objects } = read("bucket");
  const decoded = Object.entries(objects).map(([key, stored]) => [
    key,
    typeof stored === "string" ? Buffer.from(stored) : Buffer.from(stored.base64, "base64"),
  ]);
  const names = read("names");
  // The history's keys hold the time of each run, so they never come again. bucket.test.ts shows that they are still read.
  names.bucketKeys = names.bucketKeys.filter((key) => !key.startsWith("runs/"));
  return { commit, jobs, objects: Object.fromEntries(decoded), names, template: read("template") };
});
