// A result too big for a reply is fetched from the bucket.
import * as z from "zod";
import type { Links } from "./links.ts";
import { json, type Reply } from "./reply.ts";

export const redirectChoice = z
  .enum(["true", "false"])
  .default("true")
  .describe("With false, a result too big for a reply comes as 201 and `{links}`, not as a 303.")
  .transform((given) => given === "true");

/**
 * A client that follows a redirect sends its `x-amz-*` headers on, and S3 refuses those that a link did not sign. So a
 * caller who signs requests asks for no redirect. The status is then not 200, which would pass the links off as a result.
 */
export function largeReply(links: Links, redirect: boolean, headers: Reply["headers"] = {}): Reply {
  return json(redirect ? 303 : 201, { links }, { ...headers, location: links.result as string });
}

export const LARGE_ANSWER = "`{links}`, with `redirect=false`, for a result too big for a reply.";
