// The local AWS endpoint: fauxqs for S3 and SQS, and the one call each that Sluice makes to other services.
import type { IncomingMessage, Server, ServerResponse } from "node:http";
import { json } from "node:stream/consumers";
import { buildApp, type BuildAppOptions } from "fauxqs";
import { isForeign, REFUSAL } from "./loopback.ts";
import { ByteOrderedStore } from "./s3-store.ts";

/** fauxqs holds an object in one buffer. */
const MOST_BODY_BYTES = 2 * 1024 ** 3;

/** An operation of AWS's JSON protocol. A reply with a `__type` is an error. */
export type Operation = (input: never) => object;

export interface AwsServerOptions {
  /** By `X-Amz-Target`. */
  readonly operations: ReadonlyMap<string, Operation>;
  /** The pages that may call this server. */
  readonly pageOrigins: () => readonly string[];
  /** Sees each request first, and gives true when it has answered. */
  readonly intercept?: (request: IncomingMessage, response: ServerResponse) => boolean;
}

async function serve(operation: Operation, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const output = operation((await json(request)) as never);
  response.writeHead("__type" in output ? 400 : 200, { "content-type": "application/x-amz-json-1.1" });
  response.end(JSON.stringify(output));
}

/** The server is not listening yet. */
export async function createAwsServer(
  options: AwsServerOptions,
): Promise<{ server: Server; release(): Promise<void> }> {
  const app = buildApp({ logger: false, stores: { s3Store: new ByteOrderedStore() } as BuildAppOptions["stores"] });
  // Its own parser stops at 11 MiB.
  app.removeContentTypeParser("*");
  app.addContentTypeParser("*", { parseAs: "buffer", bodyLimit: MOST_BODY_BYTES }, (_, body, done) => done(null, body));
  // A PUT with no body and no type, such as a folder marker, never reaches a parser.
  app.addHook("preHandler", async (request) => void (request.body ??= Buffer.alloc(0)));
  await app.ready();

  // In front of fauxqs, whose CORS would let in any page.
  const { server } = app;
  server.removeAllListeners("request");
  server.on("request", (request: IncomingMessage, response: ServerResponse) => {
    if (isForeign(request, options.pageOrigins())) return void response.writeHead(403).end(REFUSAL);
    if (options.intercept?.(request, response)) return;
    const operation = options.operations.get(String(request.headers["x-amz-target"]));
    if (operation) return void serve(operation, request, response).catch(() => response.writeHead(400).end());
    // fauxqs would take a file sent with curl's default type for a call to SNS.
    if (request.method === "PUT" && /^$|x-www-form-urlencoded/.test(request.headers["content-type"] ?? "")) {
      request.headers["content-type"] = "application/octet-stream";
    }
    app.routing(request, response);
  });
  return { server, release: () => app.close() };
}
