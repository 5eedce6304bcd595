// The files of a ZIP, as inputs.
import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { SluiceError } from "../../values/errors.ts";
import { refuseByEntries } from "../kinds.ts";
import type { FormatContext } from "../context.ts";
import type { InputFile } from "../source.ts";
import { openZip, type ZipEntry } from "./archive.ts";

export interface ZipMember {
  /** With its folders. */
  readonly name: string;
  /** Writes it to a new path that owes nothing to its name. */
  unpack(): Promise<InputFile>;
}

/** What systems and programs leave beside people's files: hidden files, thumbnails and locks. */
const LITTER = /(^|\/)(__MACOSX\/|\.(?!\.?\/)|~\$|(Thumbs\.db|desktop\.ini|Icon\r)$)/i;

const isFile = ({ name, isLink }: ZipEntry): boolean => !name.endsWith("/") && !isLink && !LITTER.test(name);

/** In the order of their names' bytes, as a bucket lists them. */
export async function membersOfZip(path: string, context: FormatContext): Promise<ZipMember[]> {
  const zip = await openZip(path, context.tick);
  refuseByEntries(zip.entries.map(({ name }) => name));
  for (const { name } of zip.entries.filter(({ isLink }) => isLink))
    context.warn("link-skipped", `${JSON.stringify(name)} in the ZIP file is a link, and was not followed`);
  const files = zip.entries.filter(isFile).sort((a, b) => Buffer.compare(Buffer.from(a.name), Buffer.from(b.name)));
  if (files.length === 0) throw new SluiceError("empty-zip", "the ZIP file has no files in it, or only hidden ones.");
  return files.map((entry) => ({
    name: entry.name,
    async unpack() {
      const target = context.tempPath("unpacked");
      await pipeline(zip.blocks(entry), createWriteStream(target));
      return { path: target, name: entry.name };
    },
  }));
}

/** What a ZIP says that it unpacks to. */
export async function unpackedSize(path: string, tick: () => void): Promise<number> {
  const { entries } = await openZip(path, tick);
  return entries.reduce((sum, { size }) => sum + size, 0);
}
