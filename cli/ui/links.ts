// A presigned link holds a role's key id and session token, and the bucket does not let a page fetch it. So the page
// gets a stand-in, and this process follows the link.
import { randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { problem } from "../../lib/http/reply.ts";
import { exchange } from "../remote/client/transfer.ts";

const LINKS = "/link/";
/** Longer than a link lives. */
const KEPT_MS = 20 * 60_000;

/** A stored file may be anyone's HTML, which must never run as this site. */
const INERT = {
  "content-type": "application/octet-stream",
  "content-security-policy": "sandbox; default-src 'none'",
  "x-content-type-options": "nosniff",
  "cache-control": "no-store",
};

export const isLink = (path: string): boolean => path.startsWith(LINKS);

function mapTexts(value: unknown, change: (text: string) => string): unknown {
  if (typeof value === "string") return change(value);
  return Object.fromEntries(Object.entries(value ?? {}).map(([name, part]) => [name, mapTexts(part, change)]));
}

export class Links {
  readonly #byPath = new Map<string, string>();

  /** The path ends in the file's name, which is what a browser saves it as. */
  readonly hide = (link: string): string => {
    const path = `${LINKS}${randomUUID()}/${new URL(link).pathname.split("/").at(-1)}`;
    this.#byPath.set(path, link);
    setTimeout(() => this.#byPath.delete(path), KEPT_MS).unref();
    return path;
  };

  /** For one of Sluice's own documents, which holds no item whose digits parsing could change. */
  hideIn(json: string): string {
    const document = JSON.parse(json) as { url?: string; links?: object; files?: unknown };
    const jobFiles = Array.isArray(document.files) ? (document.files as { links?: object }[]) : [];
    for (const holder of [document, ...jobFiles]) holder.links &&= mapTexts(holder.links, this.hide) as object;
    document.url &&= this.hide(document.url);
    return JSON.stringify(document);
  }

  async follow(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const link = this.#byPath.get(request.url ?? "");
    if (link === undefined) {
      const { status, headers, body } = problem({
        code: "not-found",
        message: "this link has expired. Reload the page.",
      });
      return void response.writeHead(status, headers).end(body);
    }
    const upload = { "content-length": request.headers["content-length"] ?? 0, "content-type": INERT["content-type"] };
    const reply = await (request.method === "PUT" ? exchange(link, "PUT", upload, request) : exchange(link, "GET"));
    if (reply.statusCode !== 200) {
      // S3's errors quote the link.
      reply.resume();
      return void response.writeHead(reply.statusCode ?? 502, INERT).end("the bucket refused this link");
    }
    const length = reply.headers["content-length"];
    response.writeHead(200, {
      ...INERT,
      "content-disposition": "attachment",
      ...(length && { "content-length": length }),
    });
    await pipeline(reply, response);
  }
}
