// lib/formats reads and writes file formats. This is its entry point for reading: it opens each file, ZIP entry and
// requested sheet of an input as a checked `Source` (source.ts).
import { statSync } from "node:fs";
import { isSystemFault, SluiceError, unexpected, within } from "../values/errors.ts";
import { overLimit } from "../values/limits.ts";
import { type Warn, withoutLayoutFixes } from "../values/problems/problem.ts";
import type { FormatContext } from "./context.ts";
import { formatLimits } from "./limits.ts";
import { collectionsIn, type Identified, identify } from "./open.ts";
import type { InputOptions } from "./options.ts";
import type { InputFile, Source } from "./source.ts";
import { mostUnpacked } from "./text/gzip.ts";

export interface Member {
  /** What `input.source` gives: the file's name, the sheet's, or `file/sheet` where there are several of each. */
  readonly name: string;
  readonly source: Source;
}

/** A file that holds rows, and not other files. */
interface Leaf {
  readonly name: string;
  readonly file: Identified;
  readonly isFromZip: boolean;
}

/** Do some work whose warnings, rejects and errors say which file or sheet they are about. */
async function about<Result>(
  name: string | undefined,
  context: FormatContext,
  work: (context: FormatContext) => Promise<Result>,
): Promise<Result> {
  if (name === undefined) return work(context);
  try {
    return await work({
      tempPath: context.tempPath,
      tick: context.tick,
      budget: context.budget,
      expects: context.expects,
      warn: within(name).warn(context.warn),
      reject: (reject) => context.reject({ ...reject, source: name }),
    });
  } catch (error) {
    if (!(error instanceof SluiceError) && !isSystemFault(error))
      throw within(name).error(unexpected(error, "reading it"));
    const isAboutTheRun = !(error instanceof SluiceError) || /^(too-many-rejects|deadline)$/.test(error.code);
    throw isAboutTheRun ? error : within(name).error(error);
  }
}

function checkCount(count: number): void {
  if (count > formatLimits.stackedInputs)
    throw overLimit("the input has too many files and sheets", formatLimits.stackedInputs, "Run a batch over them.");
}

/** What is packed inside a ZIP counts toward that ZIP's own limit. */
async function leavesOfZip(path: string, options: InputOptions, context: FormatContext): Promise<Leaf[]> {
  const { membersOfZip, unpackedSize } = await import("./zip/members.ts");
  const members = await membersOfZip(path, context);
  checkCount(members.length);
  const most = mostUnpacked(statSync(path).size);
  const leaves: Leaf[] = [];
  let size = 0;
  for (const { name, unpack } of members) {
    const unpacked = await unpack();
    const file = await about(name, context, (own) => identify(unpacked, options, own));
    const isPacked = /^(xlsx|xlsb|ods)$/.test(file.kind);
    size += isPacked
      ? await about(name, context, () => unpackedSize(file.path, context.tick))
      : statSync(file.path).size;
    if (size > most) throw overLimit("the ZIP file unpacks to too many bytes", most, "Split it, or send it unpacked.");
    leaves.push({ name, file, isFromZip: true });
  }
  return leaves;
}

async function leavesOf(
  given: InputFile,
  isOneOfSeveral: boolean,
  options: InputOptions,
  context: FormatContext,
): Promise<Leaf[]> {
  return about(isOneOfSeveral ? given.name : undefined, context, async (own) => {
    const file = await identify(given, options, own);
    if (file.kind !== "zip") return [{ name: given.name, file, isFromZip: false }];
    const leaves = await leavesOfZip(file.path, options, own);
    return isOneOfSeveral ? leaves.map((leaf) => ({ ...leaf, name: `${given.name}/${leaf.name}` })) : leaves;
  });
}

function withCompression(source: Source, { file, isFromZip }: Leaf): Source {
  const compression = isFromZip ? "zip" : file.wasGzipped ? "gzip" : undefined;
  return compression ? { ...source, info: { ...source.info, compression } } : source;
}

/** Find out what each file is, and check all of it. There is at least one member for each file. */
export async function openInputs(
  files: readonly InputFile[],
  options: InputOptions,
  context: FormatContext,
): Promise<Member[]> {
  checkCount(files.length);
  const leaves: Leaf[] = [];
  for (const file of files) checkCount(leaves.push(...(await leavesOf(file, files.length > 1, options, context))));
  const members: Member[] = [];
  const warn: Warn = (code, text, details) => context.warn(code, text, withoutLayoutFixes(details ?? {}));
  const among = (count: number): FormatContext => (count > 1 ? { ...context, warn } : context);
  for (const leaf of leaves) {
    const label = leaves.length > 1 || leaf.isFromZip ? leaf.name : undefined;
    const found = await about(label, among(leaves.length), (own) => collectionsIn(leaf.file, options, own));
    checkCount(members.length + found.length);
    for (const { sheet, read } of found) {
      const name = sheet === undefined ? leaf.name : leaves.length > 1 ? `${leaf.name}/${sheet}` : sheet;
      const source = await about(sheet === undefined ? label : name, among(leaves.length * found.length), read);
      members.push({ name, source: withCompression(source, leaf) });
    }
  }
  return members;
}
