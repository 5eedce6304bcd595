import type { Bucket } from "../../storage/bucket.ts";
import { type Document, readDocument } from "../../storage/documents.ts";
import { entryAt, entryKey } from "../../storage/history-keys.ts";
import { mapParallel } from "../parallel.ts";

export interface Paging {
  readonly limit: number;
  /** The last entry of the page before. */
  readonly after?: string;
}

export interface Page<Entry> {
  readonly entries: readonly Entry[];
  /** Absent on the last page. */
  readonly after?: string;
}

/** The newest entries of several folders taken as one. */
export async function pageOf<Entry extends Document>(
  bucket: Bucket,
  folders: readonly string[],
  { limit, after }: Paging,
): Promise<Page<Entry>> {
  const listings = await mapParallel(folders, async (folder) => {
    const listed = await bucket.list(folder, { after: after && entryKey(folder, after), most: limit + 1 });
    return listed.map(({ key }) => ({ key, name: entryAt(folder, key) }));
  });
  const merged = listings.flat().sort((a, b) => (a.name < b.name ? -1 : 1));
  const page = merged.slice(0, limit);
  const documents = await mapParallel(page, ({ key }) => readDocument<Entry>(bucket, key));
  return {
    // One may have expired since it was listed.
    entries: documents.flatMap((document) => document?.value ?? []),
    after: merged.length > limit ? page.at(-1)?.name : undefined,
  };
}
