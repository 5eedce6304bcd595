// Finding a text's encoding. The text is then read where it lies if it can be, and else through a copy as UTF-8.
import { isAscii, isUtf8 } from "node:buffer";
import { SluiceError } from "../../values/errors.ts";
import { fix } from "../../values/problems/problem.ts";
import { writeText } from "../files/line-file.ts";
import type { FormatContext } from "../context.ts";
import { blocksOf } from "./blocks.ts";
import { isUtf8File, requireUtf8, type TextFile, WrongEncoding } from "./file.ts";

const MARKS: [hex: string, encoding: string][] = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];
const SAMPLE_BYTES = 1 << 14;
/** A file whose start is UTF-8 is read as such, and the rest is checked on the way. */
const PROOF_BYTES = 1 << 20;

/** UTF-16 with no mark shows by the zero in every other byte of its ASCII. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const zeros = [0, 0];
  for (let at = 0; at < Math.min(head.length, 2048); at++) if (head[at] === 0) (zeros[at % 2] as number)++;
  const [even, odd] = zeros as [number, number];
  if (
    Math.max(even, odd) < Math.max(2, Math.min(head.length, 2048) / 8) ||
    Math.min(even, odd) > Math.max(even, odd) / 8
  )
    return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** The words with bytes past ASCII, from anywhere in the file. */
function sampleOf(path: string): string[] {
  const words: string[] = [];
  let size = 0;
  for (const block of blocksOf(path)) {
    if (isAscii(block)) continue;
    for (const [word] of block.toString("latin1").matchAll(/(?<![\x40-\xff])[\x40-\x7f]*[\x80-\xff][\x40-\xff]*/g)) {
      words.push(word);
      size += word.length;
      if (size >= SAMPLE_BYTES) return words;
    }
  }
  return words;
}

async function guessedEncoding(path: string, context: FormatContext): Promise<string> {
  const words = sampleOf(path);
  // Text in a code page is rarely valid UTF-8 by chance, so this is UTF-8 with a fault, which decoding will locate.
  if (words.filter((word) => isUtf8(Buffer.from(word, "latin1"))).length >= words.length / 3) return "utf-8";
  const encoding = (await import("./code-page.ts")).guessCodePage(Buffer.from(words.join(" "), "latin1"));
  context.warn(
    "encoding-guessed",
    `the file is not UTF-8 and was read as ${encoding}. If its letters look wrong, set input.encoding.`,
    { fixes: [fix(`Read it as ${encoding}`, "input.encoding", encoding)] },
  );
  return encoding;
}

/** Decodes a block, or with none ends the text. What cannot be decoded becomes U+FFFD. */
async function decoderFor(encoding: string): Promise<(block?: Buffer) => string> {
  if (/^utf-(8|16[lb]e)$/.test(encoding)) {
    const decoder = new TextDecoder(encoding, { ignoreBOM: true });
    return (block) => decoder.decode(block, { stream: block !== undefined });
  }
  const { default: iconv } = await import("iconv-lite");
  if (!iconv.encodingExists(encoding))
    throw new SluiceError(
      "bad-encoding",
      `input.encoding: no encoding ${JSON.stringify(encoding)}. Try utf-8, utf-16le or windows-1252.`,
    );
  const decoder = iconv.getDecoder(encoding, { stripBOM: false });
  return (block) => (block ? decoder.write(block) : (decoder.end() ?? ""));
}

/** Whether the bytes decode without a fault, so that any U+FFFD is the file's own. */
function isSound(path: string, encoding: string): boolean {
  if (!/^utf-(8|16[lb]e)$/.test(encoding)) return false;
  const decoder = new TextDecoder(encoding, { fatal: true });
  try {
    for (const block of blocksOf(path)) decoder.decode(block, { stream: true });
    return decoder.decode() === "";
  } catch {
    return false;
  }
}

/** The character for each byte, if the encoding has one byte to a character and extends ASCII. */
async function codePageOf(encoding: string): Promise<string | undefined> {
  if (encoding.startsWith("utf")) return undefined;
  const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const page = (await decoderFor(encoding))(bytes);
  const extendsAscii =
    page.startsWith(bytes.toString("latin1", 0, 128)) && /^[\x80-\uffff]{128}$/.test(page.slice(128));
  return extendsAscii ? page : undefined;
}

/** The length of any byte-order mark, and the encoding if that or `given` or the zeros of UTF-16 settle it. */
function statedEncoding(head: Buffer, given: string | undefined): { start: number; stated: string | undefined } {
  const [mark = "", marked] = MARKS.find(([hex]) => head.toString("hex", 0, 4).startsWith(hex)) ?? [];
  const named = given
    ?.toLowerCase()
    .replace(/^utf(\d)/, "utf-$1")
    .replace(/-sig$/, "");
  return { start: mark.length / 2, stated: marked ?? named ?? unmarkedUtf16(head) };
}

async function copyAsUtf8({ path, start }: TextFile, encoding: string, context: FormatContext): Promise<string> {
  const decode = await decoderFor(encoding);
  const target = context.tempPath("txt");
  let line = 1;
  let faultLine = 0;
  writeText(target, (writer) => {
    const write = (text: string): void => {
      context.tick();
      const fault = faultLine > 0 ? 0 : text.indexOf("\uFFFD");
      for (let at = text.indexOf("\n"); at >= 0 && (fault < 0 || at < fault); at = text.indexOf("\n", at + 1)) line++;
      if (fault >= 0) faultLine = line;
      writer.write(text);
    };
    for (const block of blocksOf(path, start)) write(decode(block));
    write(decode());
  });
  if (faultLine === 0 || isSound(path, encoding)) return target;
  throw new SluiceError(
    "bad-encoding",
    [
      { line: faultLine },
      ` has bytes that are not ${encoding}: the file mixes encodings or is cut short. Save it as UTF-8, or set input.encoding.`,
    ],
    { option: "input.encoding" },
  );
}

/** A text file with its encoding, as it is passed to a reader. */
export interface OpenText {
  readonly text: TextFile;
  readonly encoding: string;
  /** For a reader that needs a file of UTF-8 with no mark. Unless the reader `checks` it, it is checked here. */
  utf8Path(checks?: boolean): Promise<string>;
}

/** It may throw `WrongEncoding`, but only before it has rejected any row. */
type TextReader<Result> = (open: OpenText, context: FormatContext) => Promise<Result>;

/** Tries to read in one encoding. If that proves wrong, it returns undefined and discards the reader's warnings. */
async function attempt<Result>(
  text: TextFile,
  encoding: string,
  context: FormatContext,
  read: TextReader<Result>,
): Promise<{ result: Result } | undefined> {
  const utf8Path = async (checks = false): Promise<string> => {
    if (text.codePage === undefined && !checks) requireUtf8(text.path);
    return text.start === 0 && text.codePage === undefined ? text.path : copyAsUtf8(text, encoding, context);
  };
  let held: Parameters<FormatContext["warn"]>[] | undefined = [];
  const warn: FormatContext["warn"] = (...warning) => void (held ? held.push(warning) : context.warn(...warning));
  try {
    return { result: await read({ text, encoding, utf8Path }, { ...context, warn }) };
  } catch (error) {
    if (!(error instanceof WrongEncoding)) throw error;
    held = [];
    return undefined;
  } finally {
    for (const warning of held) context.warn(...warning);
    held = undefined;
  }
}

/** Let `read` take the file's text. A byte-order mark wins over `given`. */
export async function withText<Result>(
  path: string,
  head: Buffer,
  given: string | undefined,
  context: FormatContext,
  read: TextReader<Result>,
): Promise<Result> {
  const { start, stated } = statedEncoding(head, given);
  const mayBeUtf8 = (stated ?? "utf-8") === "utf-8" && isUtf8File(path, PROOF_BYTES);
  const asUtf8 = mayBeUtf8 ? await attempt({ path, start }, "utf-8", context, read) : undefined;
  if (asUtf8) return asUtf8.result;
  const encoding = stated ?? (await guessedEncoding(path, context));
  const codePage = await codePageOf(encoding);
  const inPlace = codePage ? await attempt({ path, start, codePage }, encoding, context, read) : undefined;
  if (inPlace) return inPlace.result;
  const copy = await copyAsUtf8({ path, start }, encoding, context);
  return read({ text: { path: copy, start: 0 }, encoding, utf8Path: async () => copy }, context);
}
