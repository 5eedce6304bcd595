// A ZIP file, streamed. zlib packs on a thread of its own while the caller makes the next block.
import { closeSync, openSync } from "node:fs";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { overLimit } from "../../values/limits.ts";
import { writeAt } from "../text/blocks.ts";

export interface EntryToWrite {
  readonly name: string;
  /** Not touched until the entries before it are written. */
  readonly blocks: Iterable<Buffer | string> | AsyncIterable<Buffer | string>;
}

interface Packed {
  readonly crc: number;
  readonly size: number;
  readonly packedSize: number;
}

/** What the fields of a ZIP file hold without the zip64 extension, which some spreadsheets refuse. */
const MOST_BYTES = 2 ** 32 - 2;
const MOST_ENTRIES = 2 ** 16 - 2;

const LOCAL_SIGNATURE = 0x04034b50;
const DIRECTORY_SIGNATURE = 0x02014b50;
const END_SIGNATURE = 0x06054b50;
const LOCAL_HEADER_BYTES = 30;
const VERSION = 20;
const UTF8_NAMES = 1 << 11;
const DEFLATED = 8;
/** 1 January 2000, so that the same entries give the same bytes. */
const FIXED_DAY = (20 << 9) | (1 << 5) | 1;

const GZIP_HEADER_BYTES = 10;
const GZIP_TRAILER_BYTES = 8;
const LEVEL = 2;
/** zlib comes back to the main thread each time that it has filled this much. */
const OUTPUT_BLOCK_BYTES = 1 << 20;

function tooBig(): Error {
  return overLimit("the result has too many bytes for a ZIP file or a workbook", MOST_BYTES, "Write one CSV instead.");
}

/** The fields that an entry's own header and its line in the directory have in common. */
function sharedFields(name: Buffer, { crc, size, packedSize }: Packed): Buffer {
  const fields = Buffer.alloc(26);
  fields.writeUInt16LE(VERSION, 0);
  fields.writeUInt16LE(UTF8_NAMES, 2);
  fields.writeUInt16LE(DEFLATED, 4);
  fields.writeUInt16LE(FIXED_DAY, 8);
  fields.writeUInt32LE(crc, 10);
  fields.writeUInt32LE(packedSize, 14);
  fields.writeUInt32LE(size, 18);
  fields.writeUInt16LE(name.length, 22);
  return fields;
}

function localHeader(name: Buffer, packed: Packed): Buffer {
  const signature = Buffer.alloc(4);
  signature.writeUInt32LE(LOCAL_SIGNATURE);
  return Buffer.concat([signature, sharedFields(name, packed), name]);
}

function directoryLine(name: Buffer, packed: Packed, offset: number): Buffer {
  const line = Buffer.alloc(46);
  line.writeUInt32LE(DIRECTORY_SIGNATURE, 0);
  line.writeUInt16LE(VERSION, 4);
  sharedFields(name, packed).copy(line, 6);
  line.writeUInt32LE(offset, 42);
  return Buffer.concat([line, name]);
}

function endRecord(entries: number, directoryBytes: number, directoryOffset: number): Buffer {
  const end = Buffer.alloc(22);
  end.writeUInt32LE(END_SIGNATURE, 0);
  end.writeUInt16LE(entries, 8);
  end.writeUInt16LE(entries, 10);
  end.writeUInt32LE(directoryBytes, 12);
  end.writeUInt32LE(directoryOffset, 16);
  return end;
}

/**
 * A gzip stream is the deflated bytes that ZIP wants, between a header and a trailer that holds their checksum. The
 * header lands where the entry's own will be written, and the trailer where whatever follows will be.
 */
async function pack(file: number, start: number, blocks: EntryToWrite["blocks"]): Promise<Packed> {
  let size = 0;
  let position = start - GZIP_HEADER_BYTES;
  let trailer = Buffer.alloc(0);
  async function* counted(): AsyncGenerator<Buffer> {
    for await (const block of blocks) {
      const bytes = typeof block === "string" ? Buffer.from(block) : block;
      size += bytes.length;
      if (size > MOST_BYTES) throw tooBig();
      yield bytes;
    }
  }
  async function store(pieces: AsyncIterable<Buffer>): Promise<void> {
    for await (const piece of pieces) {
      writeAt(file, piece, position);
      position += piece.length;
      if (position > MOST_BYTES) throw tooBig();
      trailer = Buffer.concat([trailer, piece.subarray(-GZIP_TRAILER_BYTES)]).subarray(-GZIP_TRAILER_BYTES);
    }
  }
  await pipeline(
    Readable.from(counted(), { highWaterMark: 2 }),
    createGzip({ level: LEVEL, chunkSize: OUTPUT_BLOCK_BYTES }),
    store,
  );
  return { crc: trailer.readUInt32LE(0), size, packedSize: position - GZIP_TRAILER_BYTES - start };
}

export async function writeZip(path: string, entries: Iterable<EntryToWrite>): Promise<void> {
  const file = openSync(path, "w");
  try {
    const lines: Buffer[] = [];
    let offset = 0;
    for (const entry of entries) {
      if (lines.length === MOST_ENTRIES)
        throw overLimit("a ZIP file has too many entries", MOST_ENTRIES, "Write fewer.");
      const name = Buffer.from(entry.name);
      const start = offset + LOCAL_HEADER_BYTES + name.length;
      const packed = await pack(file, start, entry.blocks);
      writeAt(file, localHeader(name, packed), offset);
      lines.push(directoryLine(name, packed, offset));
      offset = start + packed.packedSize;
    }
    const directory = Buffer.concat(lines);
    writeAt(file, Buffer.concat([directory, endRecord(lines.length, directory.length, offset)]), offset);
  } finally {
    closeSync(file);
  }
}
