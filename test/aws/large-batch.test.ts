import { beforeAll, expect, test } from "vitest";
import { mapParallel } from "../../lib/jobs/parallel.ts";
import { download, useStack } from "../support/aws.ts";

// More than a page of a listing, which holds 1,000 keys.
const FILES = Number(process.env.FILES ?? 1100);
const local = useStack();

// Letter case and accents make key order differ from a dictionary's across the pages of the listing.
const names = Array.from({ length: FILES }, (_, n) => `${["a", "B", "é"][n % 3]}${n}.ndjson`);
const line = (name) => `{"file":"${name}"}\n`;
const source = "data/many/";

beforeAll(() => mapParallel(names, (name) => local.put(source + name, line(name))));

test(`each of ${FILES} files gets its own result, with at most 20 under way`, async () => {
  const open = new Set();
  let most = 0;
  local.fault = ({ caller, key = "" }, { method }) => {
    if (caller === "batch" && key.startsWith(source)) most = Math.max(most, open.add(key.slice(source.length)).size);
    if (method === "PUT") open.delete(/files\/(.*)\/report\.json$/.exec(key)?.[1]);
  };
  const job = await local.job({ recipe: { steps: ["vet"] }, source });
  expect(job.report).toMatchObject({ status: "ok", rows: { in: FILES, out: FILES }, files: { ok: FILES } });
  expect(most).toBeGreaterThan(1);
  expect(most).toBeLessThanOrEqual(20);
  const results = await mapParallel(names, (name) => local.text(`jobs/${job.id}/files/${name}/result.ndjson`));
  expect(results).toEqual(names.map(line));

  const second = (await local.call("GET", job.next)).body;
  const paged = [...job.files, ...second.files];
  expect(paged.map(({ path }) => path)).toEqual(names.toSorted().slice(0, paged.length));
  expect(paged.filter(({ links }) => !links.result || !links.report)).toEqual([]);
}, 300_000);

test(`${FILES} files combine in key order`, async () => {
  const job = await local.job({ recipe: { steps: ["vet", "reverse"] }, source, mode: "combined" });
  expect(job.report).toMatchObject({ status: "ok", rows: { in: FILES, out: FILES }, files: { ok: FILES } });
  expect(await download(job.links.result)).toBe(names.toSorted().reverse().map(line).join(""));
}, 300_000);
