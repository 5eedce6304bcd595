// The routes, by the first part of their path. Each part's code is loaded by its first request, so that one which runs
// no recipe does not wait for the engine. serverless.yml lists the same routes; a test holds the two together.
import { json } from "../reply.ts";
import { type Route, route } from "../route.ts";

/** Modules that export routes and nothing else. */
type Loader = () => Promise<Readonly<Record<string, Route>>[]>;

const getOpenApi = route(
  {
    key: "GET /openapi.json",
    operation: "getOpenApi",
    summary: "This description.",
    answers: { 200: { description: "OpenAPI 3.1.", type: "application/json" } },
  },
  async () => json(200, (await import("../openapi.ts")).describeApi(await allRoutes())),
);

const recipes: Loader = () => Promise.all([import("./run.ts"), import("./recipes.ts")]);
const uploads: Loader = async () => [await import("./uploads.ts")];
const catalogue: Loader = async () => [await import("./catalogue.ts")];

const LOADERS = new Map<string, Loader>([
  ["transform", async () => [await import("./transform.ts")]],
  ["recipes", recipes],
  ["check", recipes],
  ["infer", async () => [await import("./infer.ts")]],
  ["uploads", uploads],
  ["outbox", uploads],
  ["reruns", uploads],
  ["data", async () => [await import("./data.ts")]],
  ["jobs", () => Promise.all([import("./jobs.ts"), import("./job-control.ts")])],
  ["runs", async () => [await import("./runs.ts")]],
  ["smoke", async () => [await import("./smoke.ts")]],
  ["steps", catalogue],
  ["recipe.schema.json", catalogue],
  ["openapi.json", async () => [{ getOpenApi }]],
]);

async function routesOf(load: Loader): Promise<Route[]> {
  return (await load()).flatMap((module) => Object.values(module));
}

/** `key` is API Gateway's route key. */
export async function routeFor(key: string): Promise<Route | undefined> {
  const load = LOADERS.get(key.split("/")[1] ?? "");
  return load && (await routesOf(load)).find((each) => each.key === key);
}

export async function allRoutes(): Promise<Route[]> {
  return (await Promise.all([...new Set(LOADERS.values())].map(routesOf))).flat();
}
