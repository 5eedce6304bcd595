import { createReadStream, createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import { messageOf, SluiceError } from "../../values/errors.ts";
import { limits, overLimit } from "../../values/limits.ts";
import type { FormatContext } from "../context.ts";

/** How many bytes a packed file of this size may unpack to. */
export function mostUnpacked(size: number): number {
  return Math.min(limits.decompressedBytes, Math.max(limits.freeExpansionBytes, limits.expansionRatio * size));
}

/** Decompress a file of `size` bytes, and give the new path. */
export async function gunzipFile(path: string, size: number, context: FormatContext): Promise<string> {
  const most = mostUnpacked(size);
  const target = context.tempPath("unpacked");
  async function* bounded(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let total = 0;
    for await (const chunk of chunks) {
      context.tick();
      if ((total += chunk.length) > most)
        throw overLimit("the gzip file unpacks to too many bytes", most, "Split it, or send it unpacked.");
      yield chunk;
    }
  }
  try {
    await pipeline(createReadStream(path), createGunzip({ chunkSize: 1 << 18 }), bounded, createWriteStream(target));
  } catch (cause) {
    if (!(cause as NodeJS.ErrnoException).code?.startsWith("Z_")) throw cause;
    throw new SluiceError(
      "bad-gzip",
      `the gzip file is damaged or cut short (${messageOf(cause)}). Send the whole file.`,
      { cause },
    );
  }
  return target;
}
