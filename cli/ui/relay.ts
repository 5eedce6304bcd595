// The pages, and behind them a stack that is elsewhere. Each request is signed here, so no credential reaches a page.
import { createServer, type IncomingMessage, type Server } from "node:http";
import { buffer } from "node:stream/consumers";
import { problem, type Reply } from "../../lib/http/reply.ts";
import { messageOf } from "../../lib/values/errors.ts";
import { isForeign, originsOf, REFUSAL } from "../../local/loopback.ts";
import { pageAt, type Pages } from "../../local/pages.ts";
import type { Api } from "../remote/client/api.ts";
import { refusalOf } from "../remote/client/refusal.ts";
import { isLink, Links } from "./links.ts";

/** Nothing else of a request or a reply is passed on: no cookie, and no header that a page could sign with. */
const REQUEST_HEADERS = ["content-type", "accept"];
const REPLY_HEADERS = ["content-type", "link", "retry-after", "sluice-status", "sluice-rejected"];

const SAFETY = {
  "content-security-policy": "sandbox; default-src 'none'",
  "x-content-type-options": "nosniff",
  "cache-control": "no-store",
};

function picked(names: readonly string[], valueOf: (name: string) => unknown): Record<string, string> {
  return Object.fromEntries(names.filter(valueOf).map((name) => [name, String(valueOf(name))]));
}

/** The 200 of a route that runs a recipe is the user's data, which must pass byte for byte. */
function mayHoldLinks(path: string, reply: Response): boolean {
  const isResult = reply.status === 200 && /^\/(transform|recipes\/[^/]+\/run)$/.test(path);
  return reply.ok && !isResult && reply.headers.get("content-type") === "application/json";
}

async function forward(api: Api, links: Links, request: IncomingMessage, { pathname, search }: URL): Promise<Reply> {
  const { method = "GET" } = request;
  const content = await buffer(request);
  const reply = await api.fetch(method, pathname + search, {
    headers: picked(REQUEST_HEADERS, (name) => request.headers[name]),
    body: content.length > 0 ? content : undefined,
  });
  const { status } = reply;
  const headers = picked(REPLY_HEADERS, (name) => reply.headers.get(name));
  if (status === 303) return { status, headers: { location: links.hide(reply.headers.get("location") ?? "") } };
  if (mayHoldLinks(pathname, reply)) return { status, headers, body: links.hideIn(await reply.text()) };
  if (reply.ok || headers["content-type"]?.includes("problem+json")) {
    return { status, headers, body: Buffer.from(await reply.arrayBuffer()) };
  }
  return { ...problem(await refusalOf(reply, `${method} ${pathname}`, api.signer.kind), { status }), status };
}

export function createRelay(api: Api, pages: Pages): Server {
  const links = new Links();
  return createServer(async (request, response) => {
    const answer = ({ status, headers, body }: Reply): void =>
      void response.writeHead(status, { ...SAFETY, ...headers }).end(body);
    try {
      if (isForeign(request, originsOf(request.socket.localPort ?? 0))) {
        return answer(problem({ code: "forbidden", message: REFUSAL }));
      }
      // Parsing folds `..` away, so a path cannot leave the API's own.
      const url = new URL(request.url ?? "/", "http://localhost");
      if (isLink(url.pathname)) return await links.follow(request, response);
      const page = request.method === "GET" ? await pageAt(pages, url.pathname) : undefined;
      answer(page ?? (await forward(api, links, request, url)));
    } catch (error) {
      if (response.headersSent) response.destroy();
      else answer(problem({ code: "unreachable", message: messageOf(error) }));
    }
  });
}
