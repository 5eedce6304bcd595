import { Validator } from "@seriousme/openapi-schema-validator";
import Ajv from "ajv/dist/2020.js";
import { beforeAll, expect, test } from "vitest";
import { outboxRoute } from "../../lib/http/paths.ts";
import { download, refuse, until, useStack } from "../support/aws.ts";

const local = useStack();
const ajv = new Ajv({ strict: false, validateFormats: false });
let api;

beforeAll(async () => {
  api = (await local.call("GET", "/openapi.json")).body;
  await local.recipe("flip", { steps: ["reverse"] });
});

/** Call a route, and hold its reply to the OpenAPI description. */
async function call(method, path, body) {
  const reply = await local.call(method, path, body);
  const [, operations] = Object.entries(api.paths).find(
    ([key]) => new RegExp(`^${key.replace(/\{\w+\}/g, ".+")}$`).test(path) && api.paths[key][method.toLowerCase()],
  );
  const { content } = operations[method.toLowerCase()].responses[reply.status];
  const schema = content?.[reply.headers.get("content-type")].schema;
  if (schema) expect(ajv.validate(schema, reply.body), ajv.errorsText()).toBe(true);
  return reply;
}

test("the description is valid OpenAPI 3.1, and its request schemas refuse what the routes refuse", async () => {
  expect(await new Validator().validate(structuredClone(api))).toEqual({ valid: true });
  const { schema } = api.paths["/transform"].post.requestBody.content["application/json"];
  const good = { recipe: { steps: [] }, data: [1], format: "csv" };
  expect([good, { recipe: 7 }, { recipe: "a", limit: -1 }].map((body) => ajv.validate(schema, body))).toEqual([
    true,
    false,
    false,
  ]);
  expect((await call("POST", "/transform", good)).status).toBe(200);
});

test("a recipe is stored, listed, read back as it was written and deleted", async () => {
  const text = "# é\nsteps: [reverse]\n";
  expect((await call("PUT", "/recipes/mine", text)).status).toBe(201);
  expect((await call("PUT", "/recipes/mine", text)).status).toBe(200);
  expect((await call("GET", "/recipes")).body.recipes.map(({ name }) => name)).toEqual(["flip", "mine"]);
  expect((await call("GET", "/recipes/mine")).text).toBe(text);
  expect((await call("DELETE", "/recipes/mine")).status).toBe(204);
  expect((await local.call("GET", "/recipes/mine")).status).toBe(404);
});

test("a bad recipe's problems have lines, and it is not stored", async () => {
  const text = "steps:\n  - reverse\n  - filter: a >\n";
  expect((await call("POST", "/check", text)).body).toMatchObject({ valid: false, problems: [{ line: 3 }] });
  expect((await call("POST", "/check", "steps: [vet]")).body.valid).toBe(true);
  expect((await local.call("PUT", "/recipes/bad", text)).body).toMatchObject({ status: 400, problems: [{ line: 3 }] });
  expect(await local.text("recipes/bad.yaml")).toBeUndefined();
});

test("the catalogue and the recipe schema have the user's own steps", async () => {
  expect((await call("GET", "/steps")).body.map(({ name }) => name)).toEqual(expect.arrayContaining(["sort", "vet"]));
  const schema = (await call("GET", "/recipe.schema.json")).body;
  expect(["vet", "nonsense"].map((step) => ajv.validate(schema, { steps: [step] }))).toEqual([true, false]);
});

test("a presigned upload runs, and the outbox never answers for an earlier upload", async () => {
  const { body: ticket } = await call("POST", "/uploads", { recipe: "flip", path: "dir/a b+%41é.json" });
  expect(ticket.url).not.toMatch(/checksum/i);
  expect((await local.call("GET", ticket.outbox)).status).toBe(404);
  // The second type is curl's default.
  for (const [n, type] of ["application/json", "application/x-www-form-urlencoded"].entries()) {
    await fetch(ticket.url, { method: ticket.method, body: `[${n},9]`, headers: { "content-type": type } });
    const { links } = await until(async () => {
      const { status, body } = await call("GET", ticket.outbox);
      expect(status).toBe(200);
      return body;
    });
    expect(JSON.parse(await download(links.result))).toEqual([9, n]);
  }
});

test("a job's replies are as described", async () => {
  await local.put("data/one.json", "[1,2]");
  const { body, headers } = await call("POST", "/jobs", { recipeText: "steps: [reverse]", source: "data/one.json" });
  await call("GET", headers.get("location"));
  await local.executions.ended(body.id);
  expect((await call("GET", headers.get("location"))).body.status).toBe("ok");
});

test.each([
  ["POST /transform", "", 400, /must be JSON/],
  ["POST /transform", "[]", 400, /expected a map/],
  ["POST /transform", "[".repeat(5000) + "]".repeat(5000), 400, /nested too deeply/],
  ["POST /transform", { data: [] }, 400, /give "recipe"/],
  ["POST /transform", { recipe: 7 }, 400, /body.recipe: expected text or a map, found 7/],
  ["POST /transform", { recipe: "flip", recipeText: "" }, 400, /not both/],
  ["POST /transform", { recipe: "flip", dta: [] }, 400, /did you mean "data"/],
  ["POST /transform", { recipe: "flip", file: { name: "a", base64: "%%" } }, 400, /not base64/],
  ["POST /transform", { recipe: "steps: []", data: [] }, 400, /a recipe's name/],
  ["POST /transform", { recipe: { steps: ["sortt"] }, data: [] }, 400, /"sort"/],
  ["POST /transform", { recipe: "flop", data: [] }, 404, /did you mean "flip"/],
  ["POST /transform", { recipe: "flip" }, 422, /needs an input/],
  ["POST /transform", "x".repeat(7_000_000), 413, /POST \/uploads/],
  ["POST /recipes/flip/run?format=pdf", "[]", 400, /query.format/],
  ["PUT /recipes/a%2Fb", "steps: []", 400, /a recipe's name/],
  ["GET /recipes/%E9", undefined, 400, /percent-encoding/],
  ["DELETE /recipes/absent", undefined, 404, /no recipe/],
  ["POST /uploads", { recipe: "flip", path: "../other/x" }, 400, /body.path/],
  ["POST /uploads", { recipe: "flip", path: "é".repeat(600) }, 400, /too long/],
  ["POST /uploads", { recipe: "absent", path: "x" }, 404, /no recipe/],
  ["POST /jobs", { recipe: "flip", source: "recipes/" }, 400, /not under data/],
  ["POST /jobs", { recipe: "flip", source: "data/", mode: "all" }, 400, /"combined"/],
  ["POST /jobs", { recipe: { steps: [{ filter: "a >" }] }, source: "data/" }, 400, /step 1/],
  ["GET /jobs/absent", undefined, 404, /no job/],
  ["GET /transform", undefined, 405, /takes POST/],
])("bad request %#, to %s, gets a problem document", async (route, body, status, detail) => {
  const reply = await local.call(...route.split(" "), body);
  expect([reply.status, reply.headers.get("content-type")]).toEqual([status, "application/problem+json"]);
  expect(reply.body).toMatchObject({ status, detail: expect.stringMatching(detail) });
  expect(ajv.validate(api.components.responses.Problem.content["application/problem+json"].schema, reply.body)).toBe(
    true,
  );
});

test("a fault of the server is a 500 that gives nothing away", async () => {
  local.fault = (_, ...http) => refuse(...http, 400, "Broken");
  const { body, text } = await local.call("GET", "/recipes");
  local.fault = undefined;
  expect(body).toMatchObject({ status: 500, code: "internal", requestId: expect.any(String) });
  expect(text).not.toMatch(/Broken|\.ts:/);
});

test("the operating routes answer as they are described", async () => {
  await local.recipe("kept", { steps: [] });
  const { url } = (await call("POST", "/data/lists/a.csv")).body;
  await fetch(url, { method: "PUT", body: "id\n1\n" });
  expect((await call("GET", "/data/lists/a.csv")).body.bytes).toBe(5);
  expect((await local.call("POST", "/data/lists/a.csv", "id\n2\n")).status).toBe(400);
  const { id } = await local.job({ recipe: "kept", source: "data/lists/" });
  expect((await call("GET", "/jobs")).body.jobs[0].id).toBe(id);
  const [{ href }] = (await call("GET", "/runs")).body.runs;
  expect((await call("GET", href)).body).toMatchObject({ job: id, files: "kept" });
  await local.upload("kept/a.csv", "id\n1\n");
  expect((await call("POST", "/reruns", { recipe: "kept", path: "a.csv" })).status).toBe(202);
  expect((await call("DELETE", "/smoke/0123456789ab")).body).toEqual({ removed: 0 });
});

test("the report of an upload to a folder that no recipe can be named for is served too", async () => {
  await local.upload("bad name/a.csv", "n\n1\n");
  const { status, body } = await local.call("GET", outboxRoute("bad name", "a.csv"));
  expect([status, body.report.error.code]).toEqual([200, "missing-recipe"]);
});
