// The playground and the console, at `/` of the local API or of `sluice ui --api`.
import type { Reply } from "../lib/http/reply.ts";

export interface Page {
  readonly body: string | Uint8Array;
  readonly contentType: string;
  readonly headers?: Reply["headers"];
}

/** The page at a path such as `/` or `/app.js`. It is asked only about a GET that no route matches. */
export type Pages = (path: string) => Promise<Page | undefined>;

/** The text of one of the files that playground/bundle.ts makes. */
export type PageFiles = (name: string) => string | Promise<string>;

/** What the pages are told of the stack behind them. */
export interface Site {
  /** Its address. Absent for the local stack, which is at the page's own. */
  readonly stack?: string;
  /** A file to try each example's recipe on. */
  readonly inputs: readonly { readonly recipe: string; readonly file?: { name: string; base64: string } }[];
}

/** CodeMirror writes its styles into the page. The other local port is S3's, for presigned links. */
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; connect-src 'self' http://127.0.0.1:*; frame-ancestors 'none'";

const FILES = new Map([
  ["/", { name: "playground.html", type: "text/html" }],
  ["/playground.css", { name: "playground.css", type: "text/css" }],
  ["/playground.js", { name: "playground.js", type: "text/javascript" }],
  ["/console", { name: "console.html", type: "text/html" }],
  ["/console.css", { name: "console.css", type: "text/css" }],
  ["/console.js", { name: "console.js", type: "text/javascript" }],
]);

export function pagesFrom(files: PageFiles, site: () => Site): Pages {
  const page = (body: string, type: string): Page => ({
    body,
    contentType: `${type}; charset=utf-8`,
    headers: { "content-security-policy": POLICY },
  });
  return async (path) => {
    if (path === "/site.json") return page(JSON.stringify(site()), "application/json");
    const file = FILES.get(path);
    return file && page(await files(file.name), file.type);
  };
}

export async function pageAt(pages: Pages | undefined, path: string): Promise<Reply | undefined> {
  const page = await pages?.(path);
  if (page === undefined) return undefined;
  return { status: 200, headers: { ...page.headers, "content-type": page.contentType }, body: Buffer.from(page.body) };
}
