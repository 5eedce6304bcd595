// Reading and writing the run's temporary files of lines. It is synchronous, so that item steps can be plain
// generators.
import { closeSync, createReadStream, createWriteStream, openSync, readSync, writeFileSync } from "node:fs";
import { pipeline } from "node:stream/promises";

const BLOCK_BYTES = 1 << 16;

/** The lines of a UTF-8 file that this program wrote or checked, split at line feeds. */
export function* readLines(path: string): Generator<string> {
  const file = openSync(path, "r");
  try {
    let block = Buffer.allocUnsafe(BLOCK_BYTES);
    let held = 0;
    for (let count; (count = readSync(file, block, held, block.length - held, null)) > 0;) {
      held += count;
      const end = block.lastIndexOf(10, held - 1);
      if (end >= 0) {
        yield* block.toString("utf8", 0, end).split("\n");
        held = block.copy(block, 0, end + 1, held);
      } else if (held === block.length) block = Buffer.concat([block], 2 * held);
    }
    if (held > 0) yield block.toString("utf8", 0, held);
  } finally {
    closeSync(file);
  }
}

/** A new file that takes many small pieces of text. */
export class TextWriter {
  readonly #file: number;
  #pending = "";

  constructor(path: string) {
    this.#file = openSync(path, "w");
  }

  write(text: string): void {
    this.#pending += text;
    if (this.#pending.length >= BLOCK_BYTES) this.#flush();
  }

  close(): void {
    try {
      this.#flush();
    } finally {
      closeSync(this.#file);
    }
  }

  #flush(): void {
    writeFileSync(this.#file, this.#pending);
    this.#pending = "";
  }
}

/** Write a file through `fill`, and close it whatever happens. */
export function writeText<T>(path: string, fill: (writer: TextWriter) => T): T {
  const writer = new TextWriter(path);
  try {
    return fill(writer);
  } finally {
    writer.close();
  }
}

/** Write some files to another, one after the other, and give its path. */
export async function concatenate(paths: readonly string[], path: string): Promise<string> {
  await pipeline(async function* () {
    for (const piece of paths) yield* createReadStream(piece);
  }, createWriteStream(path));
  return path;
}
