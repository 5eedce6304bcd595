// Static pages at `/` of the local API. `startStack({ pages })` mounts them.
import type { Reply } from "../lib/http/reply.ts";

export interface Page {
  readonly body: string | Uint8Array;
  readonly contentType: string;
  readonly headers?: Reply["headers"];
}

/** The page at a path such as `/` or `/app.js`. It is asked only about a GET that no route matches. */
export type Pages = (path: string) => Promise<Page | undefined>;

export async function pageAt(pages: Pages | undefined, path: string): Promise<Reply | undefined> {
  const page = await pages?.(path);
  if (page === undefined) return undefined;
  return { status: 200, headers: { ...page.headers, "content-type": page.contentType }, body: Buffer.from(page.body) };
}
