// fauxqs sorts a listing by locale but resumes it by code unit, which skips or repeats keys from one page to the next.
// The package does not export the class, only a place to pass one in.
import { S3Store } from "../node_modules/fauxqs/dist/s3/s3Store.js";

type List = S3Store["listObjects"];

/** Lists in the order of the keys' UTF-8 bytes, as S3 does. */
export class ByteOrderedStore extends S3Store {
  override listObjects(...[bucket, options = {}]: Parameters<List>): ReturnType<List> {
    const { prefix, delimiter, maxKeys = 1000, startAfter, marker } = options;
    const { objects, commonPrefixes } = super.listObjects(bucket, { prefix, delimiter, maxKeys: Infinity });
    const after = Buffer.from(startAfter ?? marker ?? "");
    const entries = [...objects, ...commonPrefixes]
      .map((entry) => ({ entry, bytes: Buffer.from(typeof entry === "string" ? entry : entry.key) }))
      .filter(({ bytes }) => bytes.compare(after) > 0)
      .sort((a, b) => a.bytes.compare(b.bytes));
    const page = entries.slice(0, maxKeys).map(({ entry }) => entry);
    return {
      objects: page.filter((entry) => typeof entry !== "string"),
      commonPrefixes: page.filter((entry) => typeof entry === "string"),
      isTruncated: entries.length > maxKeys,
    };
  }
}
