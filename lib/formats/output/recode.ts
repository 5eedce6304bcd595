// A result that was written as UTF-8, in the encoding that was asked for.
import { writeFileSync } from "node:fs";
import { SluiceError } from "../../values/errors.ts";
import { fix } from "../../values/problems/problem.ts";
import type { FormatContext } from "../context.ts";
import { blocksOf } from "../text/blocks.ts";
import { withFile } from "../text/file.ts";
import { isUnicode, type TextStyle } from "./style.ts";

const MARK = "\uFEFF";

interface Codec {
  encode(text: string): Buffer;
  decode(bytes: Buffer): string;
}

async function codecOf({ encoding, bom }: TextStyle): Promise<Codec> {
  const { default: iconv } = await import("iconv-lite");
  const name = JSON.stringify(encoding);
  if (!iconv.encodingExists(encoding) || /^(base64|hex|utf-7.*)$/.test(encoding))
    throw new SluiceError("bad-encoding", `output.encoding: no encoding ${name}. Try utf-8, utf-16le or windows-1252.`);
  if (bom && !isUnicode(encoding))
    throw new SluiceError(
      "bad-encoding",
      `output.bom: ${name} has no byte-order mark. Leave out one of the two options.`,
    );
  return {
    encode: (text) => iconv.encode(text, encoding, { addBOM: false }),
    decode: (bytes) => iconv.decode(bytes, encoding, { stripBOM: false }),
  };
}

const breaksIn = (text: string): number => text.split("\n").length - 1;

function lackingLetter(text: string, firstLine: number, codec: Codec, encoding: string): SluiceError {
  const letter =
    [...new Set(text)].find((each) => each === "\uFFFD" || codec.decode(codec.encode(each)) !== each) ?? "";
  const line = firstLine + breaksIn(text.slice(0, text.indexOf(letter)));
  const code = `U+${letter.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
  const what = `line ${line} of the result has the letter ${JSON.stringify(letter)} (${code}), which ${encoding} lacks`;
  return new SluiceError("bad-encoding", `${what}. Set output.encoding to utf-8, or replace the letter in a step.`, {
    fixes: [fix("Write UTF-8", "output.encoding", "utf-8")],
  });
}

/** A code page is checked by decoding again, as the library writes `?` for a letter that it lacks. */
function* encodedBlocks(path: string, codec: Codec, encoding: string): Generator<Buffer> {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  let line = 1;
  for (const block of blocksOf(path)) {
    const text = decoder.decode(block, { stream: true });
    const bytes = codec.encode(text);
    const isIntact = isUnicode(encoding) || (codec.decode(bytes) === text && !text.includes("\uFFFD"));
    if (!isIntact) throw lackingLetter(text, line, codec, encoding);
    line += breaksIn(text);
    yield bytes;
  }
}

/** Gives the same path when there is nothing to change. */
export async function recoded(path: string, style: TextStyle, context: FormatContext): Promise<string> {
  const { encoding, bom } = style;
  if (encoding === "utf-8" && !bom) return path;
  const codec = encoding === "utf-8" ? undefined : await codecOf(style);
  const target = context.tempPath("txt");
  withFile(target, "w", (file) => {
    if (bom) writeFileSync(file, codec?.encode(MARK) ?? MARK);
    for (const bytes of codec ? encodedBlocks(path, codec, encoding) : blocksOf(path)) {
      context.tick();
      writeFileSync(file, bytes);
    }
  });
  return target;
}
