// lib/http is the HTTP API. This file turns an API Gateway event into a call of its route (routes/), and back.
import type { APIGatewayProxyEventV2, APIGatewayProxyStructuredResultV2 } from "aws-lambda";
import type { Invocation } from "../jobs/services.ts";
import { NotYetVisible } from "../storage/bucket.ts";
import { SluiceError } from "../values/errors.ts";
import { callerOf } from "./caller.ts";
import { problem, type Reply } from "./reply.ts";
import { routeFor } from "./routes/index.ts";

/** Escaping can make text six times as long in Lambda's JSON reply; base64 only a third longer. */
const MOST_TEXT_BYTES = 512 * 1024;

async function replyTo(invocation: Invocation, event: APIGatewayProxyEventV2): Promise<Reply> {
  try {
    const route = await routeFor(event.routeKey);
    if (route === undefined) throw new SluiceError("not-found", "no such route. GET /openapi.json lists them.");
    return await route.serve(invocation, {
      params: event.pathParameters ?? {},
      query: Object.fromEntries(new URLSearchParams(event.rawQueryString)),
      headers: event.headers ?? {},
      bytes: Buffer.from(event.body ?? "", event.isBase64Encoded ? "base64" : "utf8"),
      isText: !event.isBase64Encoded,
    });
  } catch (error) {
    if (error instanceof SluiceError) return problem(error);
    if (error instanceof NotYetVisible) {
      const message = `${error.message}, as can happen in a bucket's first 15 minutes. Try again.`;
      return problem({ code: "not-ready", message }, {}, { "retry-after": "30" });
    }
    const requestId = event.requestContext?.requestId;
    invocation.telemetry.fault("a request failed", error, { route: event.routeKey, requestId });
    return problem({ code: "internal", message: "the request failed on the server. Try it again." }, { requestId });
  }
}

/** Answer a request that API Gateway has matched to a route. */
export async function respond(
  invocation: Invocation,
  event: APIGatewayProxyEventV2,
): Promise<APIGatewayProxyStructuredResultV2> {
  const { status, headers, body = "" } = await replyTo(invocation, event);
  invocation.telemetry.info("request", {
    route: event.routeKey,
    path: event.rawPath,
    status,
    caller: callerOf(event),
    requestId: event.requestContext?.requestId,
  });
  const isText = typeof body === "string" && Buffer.byteLength(body) <= MOST_TEXT_BYTES;
  return {
    statusCode: status,
    headers: { ...headers, "x-content-type-options": "nosniff", "cache-control": "no-store" },
    body: isText ? body : Buffer.from(body).toString("base64"),
    isBase64Encoded: !isText,
  };
}
