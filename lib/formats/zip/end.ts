// Where a ZIP file ends. Mailers, tape blocks and careless servers leave bytes after that.
import { statSync } from "node:fs";
import { readAt } from "../text/blocks.ts";

const END_SIGNATURE = Buffer.from("504b0506", "hex");
const END_BYTES = 22;
const ZIP64_LOCATOR_BYTES = 20;
const BLOCK_BYTES = 1 << 18;

function lastEndRecord(path: string, size: number, tick: () => void): number | undefined {
  for (let end = size; end > 0; end -= BLOCK_BYTES) {
    tick();
    const start = Math.max(0, end - BLOCK_BYTES);
    const at = readAt(path, start, end - start + END_SIGNATURE.length - 1).lastIndexOf(END_SIGNATURE);
    if (at >= 0) return start + at;
  }
  return undefined;
}

/** The end record of a ZIP that is stored inside this one, or appended to it, counts its offsets from another start. */
function isOwnRecord(path: string, at: number, record: Buffer): boolean {
  if (record.readUInt32LE(16) + record.readUInt32LE(12) === at) return true;
  const locator = readAt(path, Math.max(0, at - ZIP64_LOCATOR_BYTES), ZIP64_LOCATOR_BYTES);
  if (locator.toString("hex", 0, 4) !== "504b0607") return false;
  const zip64At = Number(locator.readBigUInt64LE(8));
  return zip64At < at && readAt(path, zip64At, 4).toString("hex") === "504b0606";
}

/** The size without any bytes after the end. It is the whole size if those may be more of an archive, which is then refused. */
export function archiveSize(path: string, tick: () => void): number {
  const { size } = statSync(path);
  const at = lastEndRecord(path, size, tick);
  if (at === undefined || at + END_BYTES > size) return size;
  const record = readAt(path, at, END_BYTES);
  const end = at + END_BYTES + record.readUInt16LE(20);
  const isEnd = end < size && isOwnRecord(path, at, record) && readAt(path, end, 4).toString("hex") !== "504b0304";
  return isEnd ? end : size;
}
