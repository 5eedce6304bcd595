// The entries of a ZIP file, streamed. An entry's name is only ever a label: it is never used as a path.
import { isUtf8 } from "node:buffer";
import { closeSync, createReadStream, openSync, read, statSync } from "node:fs";
import { pipeline } from "node:stream";
import * as zlib from "node:zlib";
import yauzl from "yauzl";
import { messageOf, SluiceError } from "../../values/errors.ts";
import { overLimit } from "../../values/limits.ts";
import { formatLimits } from "../limits.ts";
import { readAt } from "../text/blocks.ts";
import { mostUnpacked } from "../text/gzip.ts";
import { archiveSize } from "./end.ts";

export interface ZipEntry {
  /** With `/` between folders. */
  readonly name: string;
  /** Unpacked, as the directory states it. Reading fails if it is not so. */
  readonly size: number;
  readonly isEncrypted: boolean;
  readonly isLink: boolean;
  readonly method: number;
  readonly crc: number;
  readonly packedSize: number;
  readonly offset: number;
}

export interface Zip {
  readonly entries: readonly ZipEntry[];
  /** By name, in any letter case. */
  entry(name: string): ZipEntry | undefined;
  /** An entry's bytes. Its size and checksum are checked as they pass. */
  blocks(entry: ZipEntry): AsyncIterable<Buffer>;
}

/** Makes the error for a damaged file, from a phrase such as `its end is missing`. */
type Damaged = (why: string, cause?: unknown) => SluiceError;

const STORED = 0;
const DEFLATED = 8;
const UTF8_NAME_FLAG = 0x800;
const LOCAL_HEADER_BYTES = 30;
const BLOCK_BYTES = 1 << 18;
const UNIX_TYPE_MASK = 0o170000;
const UNIX_LINK = 0o120000;

const damagedZip: Damaged = (why, cause) =>
  new SluiceError("bad-zip", `the file is not a whole ZIP file: ${why}. Send the whole file.`, { cause });

function entryOf(entry: yauzl.Entry): ZipEntry {
  // macOS and Linux write UTF-8 names without saying so.
  const flags = entry.generalPurposeBitFlag | (isUtf8(entry.fileNameRaw) ? UTF8_NAME_FLAG : 0);
  return {
    name: yauzl.getFileNameLowLevel(flags, entry.fileNameRaw, entry.extraFields, false).normalize(),
    size: entry.uncompressedSize,
    isEncrypted: entry.isEncrypted(),
    isLink: ((entry.externalFileAttributes >>> 16) & UNIX_TYPE_MASK) === UNIX_LINK,
    method: entry.compressionMethod,
    crc: entry.crc32,
    packedSize: entry.compressedSize,
    offset: entry.relativeOffsetOfLocalHeader,
  };
}

/** Lets yauzl read a file up to a size of our choosing. */
class FileReader extends yauzl.RandomAccessReader {
  readonly #file: number;

  constructor(file: number) {
    super();
    this.#file = file;
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null) => void,
  ): void {
    read(this.#file, buffer, offset, length, position, done);
  }
}

async function readDirectory(path: string, tick: () => void): Promise<ZipEntry[]> {
  const file = openSync(path, "r");
  try {
    const options = { decodeStrings: false, validateEntrySizes: false, autoClose: false };
    const zip = await yauzl.fromRandomAccessReaderPromise(new FileReader(file), archiveSize(path, tick), options);
    if (zip.entryCount > formatLimits.zipEntries)
      throw overLimit("the ZIP file has too many entries", formatLimits.zipEntries, "Unpack it, and run a batch.");
    const entries: ZipEntry[] = [];
    for await (const entry of zip.eachEntry()) {
      tick();
      entries.push(entryOf(entry));
    }
    return entries;
  } finally {
    closeSync(file);
  }
}

function unpacked(path: string, { offset, packedSize, method }: ZipEntry): AsyncIterable<Buffer> | Buffer[] {
  const header = readAt(path, offset, LOCAL_HEADER_BYTES);
  if (header.length < LOCAL_HEADER_BYTES || header.toString("hex", 0, 4) !== "504b0304")
    throw new Error("it is not where the directory says");
  if (packedSize === 0) return [];
  const start = offset + LOCAL_HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
  const packed = createReadStream(path, { start, end: start + packedSize - 1, highWaterMark: BLOCK_BYTES });
  if (method === STORED) return packed;
  // With room for several blocks, the next is inflated on another thread while this one is read.
  const options = { chunkSize: BLOCK_BYTES, highWaterMark: 4 * BLOCK_BYTES };
  // A failure reaches the reader through the last stream.
  return pipeline(packed, zlib.createInflateRaw(options), () => undefined);
}

function refuseUnreadable({ name, isEncrypted, method }: ZipEntry): void {
  const entry = `${JSON.stringify(name)} in the ZIP file`;
  if (isEncrypted) throw new SluiceError("encrypted", `${entry} is encrypted. Send it with no password.`);
  if (method !== STORED && method !== DEFLATED)
    throw new SluiceError("bad-zip", `${entry} is packed by method ${method}. Pack it with Deflate, or unpack it.`);
}

/** Whether an error is Sluice's own or the system's, and so no sign of a damaged file. */
export function isOwnFault(error: unknown): boolean {
  return error instanceof SluiceError || (error as NodeJS.ErrnoException).syscall !== undefined;
}

/** Read the directory, and refuse a file that would unpack past the limits. Nothing stays open. */
export async function openZip(path: string, tick: () => void, damaged = damagedZip): Promise<Zip> {
  const entries = await readDirectory(path, tick).catch((error: unknown) => {
    if (isOwnFault(error)) throw error;
    const isCut = /end of central directory/i.test(messageOf(error));
    throw damaged(isCut ? "its end is missing, so it may be cut short" : "its directory is damaged", error);
  });
  const most = mostUnpacked(statSync(path).size);
  if (entries.reduce((sum, { size }) => sum + size, 0) > most)
    throw overLimit("the file unpacks to too many bytes", most, "Split it, or send its data as CSV, unpacked.");
  const byName = new Map(entries.map((entry) => [entry.name.toLowerCase(), entry]));

  async function* blocks(entry: ZipEntry): AsyncGenerator<Buffer> {
    refuseUnreadable(entry);
    let size = 0;
    let crc = 0;
    try {
      for await (const block of unpacked(path, entry)) {
        tick();
        size += block.length;
        if (size > entry.size) throw new Error("it is longer than the directory says");
        // Node has no crc32 before 20.15.
        crc = zlib.crc32?.(block, crc) ?? entry.crc;
        yield block;
      }
      if (size < entry.size) throw new Error("it is cut short");
      if (crc !== entry.crc) throw new Error("its checksum is wrong");
    } catch (error) {
      throw isOwnFault(error) ? error : damaged(`${entry.name} is damaged (${messageOf(error)})`, error);
    }
  }
  return { entries, entry: (name) => byName.get(name.toLowerCase()), blocks };
}
