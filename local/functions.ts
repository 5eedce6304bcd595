// Lambda's part: the real handlers, each on clients that reach only the local endpoint.
import { randomUUID } from "node:crypto";
import { pathToFileURL } from "node:url";
import type { Context } from "aws-lambda";
import type { Lambda } from "../functions/lambda.ts";
import type { Connection, Services } from "../lib/jobs/services.ts";
import type { FunctionSpec } from "./service.ts";

/** Dummy credentials. The key's id says who is calling. */
export function connectionFor(endpoint: string, caller: string): Connection {
  return { endpoint, region: "us-east-1", credentials: { accessKeyId: caller, secretAccessKey: "local" } };
}

export function contextFor(functionName: string, timeoutSeconds: number): Context {
  const end = Date.now() + 1000 * timeoutSeconds;
  const context = { functionName, awsRequestId: randomUUID(), getRemainingTimeInMillis: () => end - Date.now() };
  return context as Context;
}

export type Invoker = (event: unknown) => Promise<unknown>;

export async function loadFunction(
  { name, source, timeoutSeconds }: FunctionSpec,
  services: Services,
): Promise<Invoker> {
  const { handler } = (await import(pathToFileURL(source).href)) as { handler: Lambda<unknown, unknown> };
  const bound = handler.using(services);
  return (event) => bound(event, contextFor(name, timeoutSeconds));
}
