// Today's code on a bucket that a release filled.
import { beforeAll, describe, expect, test } from "vitest";
import { download, messageFor, useStack } from "../support/aws.ts";
import { releases } from "./releases.ts";
import { objectsOf, tickAndWait } from "./scenario.ts";

test("some release stored a run history", () => {
  expect(releases.flatMap(({ objects }) => Object.keys(objects))).toContainEqual(expect.stringMatching(/^runs\/all\//));
});

describe.each(releases)("the bucket of $commit", ({ objects, jobs }) => {
  const local = useStack({ poll: false });
  const keysLike = (pattern) => Object.keys(objects).filter((key) => pattern.test(key));
  const stored = (key) => JSON.parse(objects[key]);

  beforeAll(async () => {
    for (const [key, content] of Object.entries(objects)) await local.put(key, content);
  });

  /** The links give every file that was stored in the folder, byte for byte. */
  async function expectFiles(links, folder) {
    const names = Object.keys(objects).flatMap((key) => (key.startsWith(folder) ? [key.slice(folder.length)] : []));
    const files = names.filter((name) => !name.includes("/"));
    expect(files).toContain("report.json");
    for (const name of files) expect(await download(links[name.split(".")[0]])).toBe(String(objects[folder + name]));
  }

  test.each(keysLike(/^recipes\//))("%s is served as stored, and is valid", async (key) => {
    const { text } = await local.call("GET", `/${key.replace(".yaml", "")}`);
    expect(text).toBe(String(objects[key]));
    expect((await local.call("POST", "/check", text)).body).toMatchObject({ valid: true });
  });

  test.each(keysLike(/^inbox\//))("%s has its report and files", async (key) => {
    const folder = `${key.replace("inbox", "outbox")}/`;
    const { body } = await local.call("GET", `/${folder.slice(0, -1).split("/").map(encodeURIComponent).join("/")}`);
    expect(body.report).toMatchObject(stored(`${folder}report.json`));
    await expectFiles(body.links, folder);
  });

  test.each(keysLike(/^jobs\/[^/]+\/report.json$/))("%s is its job's report, with every file", async (key) => {
    const id = key.split("/")[1];
    const { body } = await local.call("GET", `/jobs/${id}`);
    expect(body.report).toMatchObject(stored(key));
    await expectFiles(body.links, `jobs/${id}/`);
    expect(body.files ?? []).toHaveLength(keysLike(new RegExp(`^jobs/${id}/files/.*/report.json$`)).length);
    for (const { path, links } of body.files ?? []) await expectFiles(links, `jobs/${id}/files/${path}/`);
  });

  // A release from before there was a history stored none, and must list none.
  const runs = keysLike(/^runs\/all\//).map(stored);
  const listed = (run) => ({
    ...Object.fromEntries(Object.entries(run).filter(([field]) => field !== "version")),
    href: `/runs/${run.id}`,
  });

  test("the run history is listed whole, newest first, and by recipe and status", async () => {
    const newestFirst = runs.toSorted((a, b) => b.finished.localeCompare(a.finished)).map(listed);
    expect((await local.call("GET", "/runs")).body.runs).toMatchObject(newestFirst);
    for (const { recipe, status } of runs) {
      const { body } = await local.call("GET", `/runs?recipe=${recipe}&status=${status}`);
      expect(body.runs).toMatchObject(newestFirst.filter((run) => run.recipe === recipe && run.status === status));
    }
  });

  test("the jobs in the history are listed", async () => {
    const started = keysLike(/^runs\/jobs\//)
      .sort()
      .map(stored);
    const { body } = await local.call("GET", "/jobs");
    expect(body.jobs).toMatchObject(started.map(({ id, recipe, mode }) => ({ id, recipe, mode })));
  });

  test.each(runs)("the run $id opens, with its report and files", async (run) => {
    const folder = run.job ? `jobs/${run.job}/` : `${run.source.replace("inbox", "outbox")}/`;
    const { body } = await local.call("GET", `/runs/${run.id}`);
    expect(body).toMatchObject({ ...listed(run), files: "kept", report: stored(`${folder}report.json`) });
    await expectFiles(body.links, folder);
  });

  test("an upload's event that comes again runs nothing and announces nothing", async () => {
    const uploads = keysLike(/^state\/uploads\//).map((key) => stored(key).upload);
    const Records = uploads.map(({ key, etag, sequencer }) => messageFor({ key, eTag: etag, sequencer }));
    expect(await local.invoke("upload", { Records })).toEqual({ batchItemFailures: [] });
    expect(local.events).toEqual([]);
    expect(await objectsOf(local)).toMatchObject(objects);
  });

  test("schedules go on from their last slot, and onlyNew takes only what is new", async () => {
    expect(await tickAndWait(local, "2099-01-01T06:01Z")).toEqual([]);
    await local.put("data/orders/3.csv", "id,qty\ne,5\n");
    expect(await tickAndWait(local, "2099-01-02T06:00Z")).toEqual(["fresh-20990102T0600Z", "nightly-20990102T0500Z"]);
    expect(await local.text("jobs/fresh-20990102T0600Z/result.csv")).toBe("id,qty\ne,5\n");
  });

  // An execution keeps the definition that it started with, and calls the new function with the old tasks.
  test.each([
    ["each", "runFile", "summarize"],
    ["combined", "makePart", "combine"],
  ])("a job in mode %s that was under way during the update finishes", async (mode, fileTask, lastTask) => {
    const id = jobs[mode];
    const outputs = keysLike(new RegExp(`^jobs/${id}/`));
    for (const key of [...outputs, `work/${id}/notes/0/0`]) await local.bucket.remove(key);
    for (const file of stored(`work/${id}/files.json`)) await local.invoke("batch", { task: fileTask, id, file });
    await local.invoke("batch", { task: lastTask, id });
    const { status, rows, files } = stored(`jobs/${id}/report.json`);
    expect(await local.json(`jobs/${id}/report.json`)).toMatchObject({ status, rows, files });
    for (const key of outputs.filter((name) => name.endsWith("result.csv"))) {
      expect(await local.text(key)).toBe(String(objects[key]));
    }
  });
});
