// API Gateway's part: match a route, and turn a request into an event and the reply back.
import { randomUUID } from "node:crypto";
import { createServer, type IncomingMessage, type Server } from "node:http";
import type { APIGatewayProxyEventV2, APIGatewayProxyStructuredResultV2 } from "aws-lambda";
import { problem, type Reply } from "../lib/http/reply.ts";
import { isForeign, originsOf, REFUSAL } from "./loopback.ts";
import { pageAt, type Pages } from "./pages.ts";

/** Lambda's limit on an event, and on a reply. */
const PAYLOAD_BYTES = 6 * 1024 ** 2;

/** The gateway passes these as text, and all else as base64. */
const TEXT_TYPES = /^(text\/|application\/(json|xml|javascript)\s*(;|$))/i;

type Invoke = (event: APIGatewayProxyEventV2) => Promise<APIGatewayProxyStructuredResultV2>;

function matcherOf(key: string): { key: string; method: string; pattern: RegExp } {
  const [method = "", path = ""] = key.split(" ");
  const source = path
    .replaceAll(".", "\\.")
    .replace(/\{(\w+)(\+?)\}/g, (_, name, greedy) => `(?<${name}>${greedy ? "." : "[^/]"}+)`);
  return { key, method, pattern: new RegExp(`^${source}$`) };
}

/** Reads to the end even past the limit, so that the client gets the refusal and not a reset. */
async function bodyOf(request: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    if (bytes <= PAYLOAD_BYTES) chunks.push(chunk);
    bytes += chunk.length;
  }
  return Buffer.concat(chunks);
}

function decoded(groups: Record<string, string> = {}): Record<string, string> | undefined {
  try {
    return Object.fromEntries(Object.entries(groups).map(([name, value]) => [name, decodeURIComponent(value)]));
  } catch {
    return undefined;
  }
}

export function createGateway(routes: readonly string[], invoke: Invoke, pages?: Pages): Server {
  const matchers = routes.map(matcherOf);

  const answer = async (request: IncomingMessage): Promise<Reply> => {
    if (isForeign(request, originsOf(request.socket.localPort ?? 0))) {
      return problem({ code: "forbidden", message: REFUSAL });
    }
    const { method = "GET", url = "/" } = request;
    const [, path = "", query = ""] = /^([^?]*)\??(.*)$/s.exec(url) ?? [];
    const onPath = matchers.filter(({ pattern }) => pattern.test(path));
    const route = onPath.find((matcher) => matcher.method === method);
    if (route === undefined) {
      const allow = onPath.map((matcher) => matcher.method).join(", ");
      if (allow) return problem({ code: "method-not-allowed", message: `${path} takes ${allow}` }, {}, { allow });
      const page = method === "GET" ? await pageAt(pages, path) : undefined;
      return (
        page ?? problem({ code: "not-found", message: `no route ${method} ${path}. GET /openapi.json lists them.` })
      );
    }
    const pathParameters = decoded(route.pattern.exec(path)?.groups);
    if (!pathParameters) return problem({ code: "bad-request", message: "the path's percent-encoding is not valid" });

    const isText = TEXT_TYPES.test(request.headers["content-type"] ?? "");
    const event = {
      version: "2.0",
      routeKey: route.key,
      rawPath: path,
      rawQueryString: query,
      headers: request.headers,
      pathParameters,
      requestContext: { requestId: randomUUID(), routeKey: route.key, http: { method, path } },
      body: (await bodyOf(request)).toString(isText ? "utf8" : "base64"),
      isBase64Encoded: !isText,
    } as APIGatewayProxyEventV2;
    if (Buffer.byteLength(JSON.stringify(event)) > PAYLOAD_BYTES) {
      return problem({ code: "too-large", message: "the request is over Lambda's 6 MB. Use POST /uploads." });
    }
    const reply = await invoke(event);
    if (Buffer.byteLength(JSON.stringify(reply)) > PAYLOAD_BYTES) throw new Error("the reply is over Lambda's 6 MB");
    const body = Buffer.from(reply.body ?? "", reply.isBase64Encoded ? "base64" : "utf8");
    return { status: reply.statusCode ?? 200, headers: reply.headers as Reply["headers"], body };
  };

  return createServer(async (request, response) => {
    const { status, headers, body } = await answer(request).catch((error: unknown) => {
      if (!request.readableAborted) console.error(error);
      return problem({ code: "internal", message: "the local gateway failed; its output says why" });
    });
    response.writeHead(status, headers).end(body);
  });
}
