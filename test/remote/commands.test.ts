// push, pull, send, rerun, runs and smoke, against the local stack with every function held to its role.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Command } from "commander";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { addRemoteCommands } from "../../cli/remote/commands.ts";
import { hasSameContent } from "../../cli/remote/folder/stored.ts";
import { refuse, useStack } from "../support/aws.ts";
import { useOwnEnvironment } from "./support.ts";

const local = useStack();
useOwnEnvironment();

let folder;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), "sluice-test-"))));
afterEach(() => {
  local.fault = undefined;
  rmSync(folder, { recursive: true });
});

const read = (name) => readFileSync(join(folder, name), "utf8");
function write(files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** `~` in a word stands for the scratch folder. Gives all that was printed. */
async function sluice(line) {
  let text = "";
  const add = (printed) => Boolean((text += printed));
  for (const name of ["log", "error"]) vi.spyOn(console, name).mockImplementation((printed) => add(`${printed}\n`));
  const printing = vi.spyOn(process.stdout, "write").mockImplementation(add);
  const program = new Command().exitOverride();
  addRemoteCommands(program);
  process.exitCode = 0;
  const words = [...line.split(" ").map((word) => word.replace("~", folder)), "--api", local.apiUrl];
  const error = await program.parseAsync(words, { from: "user" }).then(
    () => undefined,
    (fault) => fault.message.replaceAll(folder, "~"),
  );
  printing.mockRestore();
  return { text: text.replaceAll(folder, "~"), error, status: process.exitCode };
}

describe("a folder of recipes", () => {
  const PRICED = "# Ünï\r\nsteps:\r\n  - join: { with: ./lists/prices 1.csv, on: id }\r\n";
  const FOLDER = {
    "priced.yaml": PRICED,
    "lists/prices 1.csv": "id,price\na,1\n",
    "plain.json": '{"steps": []}',
    "package.json": "{}",
  };

  test("is pushed with its second collections, shows what changes, and is pulled back byte for byte", async () => {
    write(FOLDER);
    expect((await sluice("push ~ -n")).text).toContain("3 changes to make");
    expect(await local.names("")).toEqual([]);
    expect((await sluice("push ~")).text).toBe(
      "new     data lists/prices 1.csv\nnew     recipe plain\nnew     recipe priced\n3 changes made, 0 the same\n",
    );
    expect((await sluice("push ~")).text).toBe("0 changes made, 3 the same\n");
    await sluice("pull ~/copy");
    expect([read("copy/priced.yaml"), read("copy/lists/prices 1.csv")]).toEqual([PRICED, "id,price\na,1\n"]);

    write({ "priced.yaml": `${PRICED}  - sort: id\r\n`, "lists/prices 1.csv": "id,price\na,2\n" });
    expect((await sluice("push ~/priced.yaml")).text).toMatch(
      /changed data .*\n +other content.*\nchanged recipe priced\n[^]*\n +\+ {2}- sort: id\n/,
    );
    write({ "copy/priced.yaml": "mine", "copy/priced.yaml.orig": "older" });
    expect((await sluice("pull ~/copy")).text).toContain("yours is kept as ~/copy/priced.yaml.orig2");
    expect(["", ".orig", ".orig2"].map((ending) => read(`copy/priced.yaml${ending}`))).toEqual([
      read("priced.yaml"),
      "older",
      "mine",
    ]);
  });

  test("with any fault is not pushed at all, and every fault is named", async () => {
    const joining = (name) => `steps:\n  - concat: { with: ${name} }\n`;
    write({
      "a.yaml": "steps: []",
      "b.yml": "steps:\n  - srot: a\n",
      "c.yaml": joining("../x.csv"),
      "d.yaml": joining("x.csv"),
    });
    const before = await local.names("");
    expect((await sluice("push ~")).error).toMatch(
      /^nothing was pushed.\n~\/b.yml, line 2: .*\n~\/c.yaml: a stack cannot read.*\n~\/d.yaml: x.csv is neither/,
    );
    expect(await local.names("")).toEqual(before);
    write({ "b.yaml": "steps: []" });
    expect((await sluice("push ~")).error).toContain("would both be the recipe b");
  });

  test("takes along Table Schemas, names with *, and recipes in folders of their own", async () => {
    const files = {
      "weekly/recipe.yaml": "columns: feed.schema.yaml\nsteps:\n  - concat: { with: weeks/*.csv }\n",
      "weekly/feed.schema.yaml": "fields: [{ name: id }]\n",
      "weekly/weeks/1.csv": "id\n1\n",
      "weekly/weeks/notes.txt": "not named",
    };
    write(files);
    await local.put("data/weeks/0.csv", "id\n0\n");
    const { text } = await sluice("push ~");
    expect(text).toContain(`will read the stack's "weeks/0.csv"`);
    expect(text.match(/^new .*/gm)).toEqual([
      "new     data feed.schema.yaml",
      "new     data weeks/1.csv",
      "new     recipe weekly",
    ]);
    expect((await sluice("push ~/weekly")).text).toContain("0 changes made, 3 the same");
    await sluice("pull ~ --recipe weekly");
    expect(read("weekly/weeks/0.csv")).toBe("id\n0\n");

    write({ "solo/recipe.yaml": "steps:\n  - concat: { with: weeks/2.csv }\n", "solo/weeks/2.csv": "id\n2\n" });
    expect((await sluice("push ~/solo -n")).text).toMatch(/data weeks\/2.csv\n +warning: also read by "weekly",/);

    write({ "rival/recipe.yaml": files["weekly/recipe.yaml"], "rival/feed.schema.yaml": "fields: []\n" });
    expect((await sluice("push ~")).error).toContain("would both be data/feed.schema.yaml");
  });

  test("removes other recipes only with --prune, and never for an empty folder", async () => {
    await local.recipe("other", { steps: [] });
    expect((await sluice("push ~ --prune")).error).toContain("there is no recipe");
    write({ "only.yaml": "steps: []" });
    await sluice("push ~");
    expect(await local.names("recipes/")).toContain("other.yaml");
    expect((await sluice("push ~ --prune")).text).toContain("removed recipe other");
    expect(await local.names("recipes/")).toEqual(["only.yaml"]);
  });

  test("is compared by content where an ETag is no MD5", async () => {
    await local.put("data/k.csv", "abc");
    write({ same: "abc", other: "abd" });
    const stored = { ...(await local.call("GET", "/data/k.csv")).body, etag: "opaque" };
    expect([
      await hasSameContent(stored, join(folder, "same")),
      await hasSameContent(stored, join(folder, "other")),
    ]).toEqual([true, false]);
  });
});

describe("a file", () => {
  const ORDERS = "zip,qty\n00502,2\n00501,1\n00503,x\n";

  test("fails, is found, and runs again once its recipe is mended", async () => {
    write({ "orders.csv": ORDERS });
    await local.recipe("tidy", { steps: [{ sort: "quantity" }] });
    expect(await sluice("send tidy ~/orders.csv -o ~/out.csv")).toMatchObject({
      status: 1,
      text: expect.stringContaining("sluice rerun tidy orders.csv"),
    });
    await vi.waitFor(() => expect(local.events.at(-1).recipe).toBe("tidy"));
    const [, id] = /^(\w{16}) .*tidy +upload +failed: unknown-field .*inbox\/tidy\/orders.csv$/m.exec(
      (await sluice("runs --status failed")).text,
    );
    expect(await sluice(`runs ${id}`)).toMatchObject({ status: 0, text: expect.stringContaining('"quantity"') });

    await local.recipe("tidy", { steps: [{ cast: { qty: "integer" } }, { sort: "qty" }] });
    expect((await sluice(`rerun ${id} -o ~/out.csv --rejects ~/rejects --report ~/report`)).status).toBe(3);
    expect(read("out.csv")).toBe("zip,qty\n00501,1\n00502,2\n");
    expect([JSON.parse(read("rejects")).line, JSON.parse(read("report")).status]).toEqual([4, "partial"]);
    expect((await sluice(`runs ${id} -o ~/old.csv`)).error).toContain("replaced");
  });

  test("that is sent again unchanged gets the new run's result, however late its event is", async () => {
    write({ "same.csv": ORDERS });
    await local.recipe("turn", { steps: [{ sort: "zip" }] });
    await sluice("send turn ~/same.csv -o ~/out.csv");
    await local.recipe("turn", { steps: [{ sort: "-zip" }] });
    const delayed = Date.now() + 200;
    local.fault = ({ caller, query }, request, response) => {
      if (caller !== "upload" || !query.has("prefix") || Date.now() > delayed) return false;
      return Boolean(setTimeout(() => refuse(request, response, 503, "SlowDown"), 200));
    };
    await sluice("send turn ~/same.csv -o ~/out.csv");
    expect(read("out.csv")).toBe("zip,qty\n00503,x\n00502,2\n00501,1\n");
  });

  test("has its result written only under a name that fits it, and a split one into a folder", async () => {
    write({ "in.csv": ORDERS, empty: "" });
    expect((await sluice("send turn ~/in.csv -o ~/out.xlsx")).error).toContain("the run's file is result.csv");
    await local.recipe("parted", { steps: [], output: { split: "qty" } });
    await sluice("send parted ~/in.csv -o ~/parts/");
    expect(readdirSync(join(folder, "parts"))).toEqual(["1.csv", "2.csv", "x.csv"]);
    expect((await sluice("send turn ~/empty --no-wait")).text).toBe("sent to inbox/turn/empty\n");
    expect((await sluice("send trun ~/in.csv")).error).toContain('did you mean "turn"');
  });
});

test("a job's id opens its run, and an awkward path is refused or gets advice that works", async () => {
  await local.recipe("lost", { steps: [{ sort: "absent" }] });
  await local.put("data/one.csv", "id\n1\n");
  const { id } = await local.job({ recipe: "lost", source: "data/one.csv" });
  expect((await sluice(`runs ${id}`)).text).toMatch(/status +failed: unknown-field/);
  expect((await sluice("runs nothing")).error).toContain("no run or job");
  write({ "w?.csv": "id\n1\n" });
  expect((await sluice("send lost ~/w?.csv --path a//b")).error).toContain("--path");
  expect((await sluice("send lost ~/w?.csv")).text).toContain("sluice rerun lost 'w?.csv'");
  expect((await sluice("send lost ~/w?.csv --path=-x.csv")).text).toContain("sluice rerun lost -- -x.csv");
  await vi.waitFor(() => expect(local.events.at(-1).source).toBe("inbox/lost/-x.csv"), 30_000);
});

describe("smoke", () => {
  const leftovers = async () => (await local.names("")).filter((key) => key !== "state/schedules.json");

  test("passes on a sound stack, and leaves the bucket as it was", async () => {
    await vi.waitFor(() => expect(local.events.map(({ source }) => source)).toContain("inbox/turn/empty"));
    const before = await leftovers();
    const ticks = setInterval(() => local.tick(new Date(Date.now() + 60_000)), 300);
    const { text, status } = await sluice("smoke").finally(() => clearInterval(ticks));
    expect(text.match(/^ok/gm), text).toHaveLength(9);
    expect(status).toBe(0);
    expect(await leftovers()).toEqual(before);
  });

  test("waits out a new bucket's 404s, from links and behind the API's 503", async () => {
    const reads = new Map();
    local.fault = ({ caller, key, query }, request, response) => {
      const isHidden = query.has("X-Amz-Signature") || key?.startsWith("recipes/");
      if (caller !== "http" || request.method !== "GET" || !isHidden) return false;
      reads.set(key, (reads.get(key) ?? 0) + 1);
      return reads.get(key) <= 3 && refuse(request, response, 404, "NoSuchKey");
    };
    const ticks = setInterval(() => local.tick(new Date(Date.now() + 60_000)), 300);
    const { text, status } = await sluice("smoke").finally(() => clearInterval(ticks));
    expect(status, text).toBe(0);
  });

  test("says of each part that is broken what to look at, and still cleans up", async () => {
    const before = await leftovers();
    const denied = new Set(["states:StartExecution", "sqs:SendMessage"]);
    local.fault = ({ needs }, request, response) =>
      denied.has(needs[0].action) && refuse(request, response, 403, "AccessDenied");
    const { text, status } = await sluice("smoke --timeout 3");
    expect(status).toBe(1);
    expect(text).toMatch(
      /FAILED {2}schedule .*\n +gave up waiting for job .* to begin\n +Look at the schedule function's log/,
    );
    expect(text).toMatch(/FAILED {2}batch, each .*\n.*http function's log has it under request/);
    expect(text).toMatch(/FAILED {2}upload and rerun[^]*ok {6}clean up/);
    expect(await leftovers()).toEqual(before);
  });
});
