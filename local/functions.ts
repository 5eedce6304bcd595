// Lambda's part: the real functions, each on clients that reach only the local endpoint.
import { randomUUID } from "node:crypto";
import { devNull } from "node:os";
import type { Context } from "aws-lambda";
import { unwatched, type Work } from "../functions/perform.ts";
import { work as schedule } from "../functions/schedule.ts";
import { work as sweep } from "../functions/sweep.ts";
import { RECIPE_WORK, type RecipeFunction } from "../functions/work.ts";
import type { Connection, Services } from "../lib/jobs/services.ts";
import type { FunctionSpec } from "./service.ts";

/** Dummy credentials. The key's id says who is calling. */
export function connectionFor(endpoint: string, caller: string): Connection {
  return { endpoint, region: "us-east-1", credentials: { accessKeyId: caller, secretAccessKey: "local" } };
}

/** The same connection for another process, with nothing of the user's own AWS settings. */
export function variablesFor(endpoint: string, caller: string): NodeJS.ProcessEnv {
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("AWS_"))),
    AWS_ENDPOINT_URL: endpoint,
    AWS_REGION: "us-east-1",
    AWS_ACCESS_KEY_ID: caller,
    AWS_SECRET_ACCESS_KEY: "local",
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true",
  };
}

export function contextFor(functionName: string, timeoutSeconds: number): Context {
  const end = Date.now() + 1000 * timeoutSeconds;
  const context = { functionName, awsRequestId: randomUUID(), getRemainingTimeInMillis: () => end - Date.now() };
  return context as Context;
}

export interface LocalFunction {
  invoke(event: unknown): Promise<unknown>;
  stop(): Promise<void>;
}

const OTHER_WORK: Readonly<Record<string, Work>> = { schedule, sweep };

export function runsRecipes(name: string): name is RecipeFunction {
  return name in RECIPE_WORK;
}

/** The function in this process, where no limit is hard. */
export async function inThisProcess(spec: FunctionSpec, services: Services): Promise<LocalFunction> {
  const { name, timeoutSeconds } = spec;
  const work = runsRecipes(name) ? await RECIPE_WORK[name]() : OTHER_WORK[name];
  if (work === undefined) throw new Error(`the local stack does not know the function ${name}`);
  const handler = unwatched(work, services);
  return { invoke: (event) => handler(event, contextFor(name, timeoutSeconds)), stop: async () => undefined };
}
