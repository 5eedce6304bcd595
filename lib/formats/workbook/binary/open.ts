// xls and xlsb are converted on a thread of their own, so that a file cannot take more memory or time than the run has.
// That thread loads this same module, so it is only ever imported lazily: a bundler then keeps it in a file of its own.
import { statSync } from "node:fs";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { messageOf, SluiceError } from "../../../values/errors.ts";
import { overLimit } from "../../../values/limits.ts";
import type { FormatContext } from "../../context.ts";
import { badWorkbook, type Sheet, sheetOf, type StoredSheet } from "../book.ts";
import type { Allowance } from "../grid.ts";
import { openWorkbookZip } from "../package.ts";
import type { Conversion } from "./convert.ts";

type Reply = { sheets: StoredSheet[] } | { code: string; message: string };

const MB = 1024 ** 2;
/** The file's bytes are held beside the heap, a few times over. */
const MOST_BYTES = 128 * MB;
const DEFAULT_HEAP_MB = 1024;
/** Only one tick in some hundreds looks at the clock. */
const TICK_MS = 2;
const SAVE_AS_XLSX = "Save it as xlsx, which is streamed.";

function refuseLarge(kind: Conversion["kind"], bytes: number): void {
  if (bytes > MOST_BYTES)
    throw overLimit(`the ${kind} workbook has too many bytes, unpacked`, MOST_BYTES, SAVE_AS_XLSX);
}

/** SheetJS checks neither the sizes nor the checksums of a ZIP file's entries. */
async function checkEntries(path: string, tick: () => void): Promise<void> {
  const zip = await openWorkbookZip(path, "xlsb", tick);
  const bytes = zip.entries.reduce((sum, { size }) => sum + size, 0);
  refuseLarge("xlsb", bytes);
  for (const entry of zip.entries) for await (const block of zip.blocks(entry)) void block;
}

async function convertInWorker(conversion: Conversion, { tick, budget }: FormatContext): Promise<Reply> {
  const heapMb = budget ? Math.floor(budget.heapBytes / MB) : DEFAULT_HEAP_MB;
  const worker = new Worker(new URL(import.meta.url), {
    workerData: { sluiceWorkbook: conversion },
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: heapMb },
    // SheetJS prints what it does not know.
    stdout: true,
    stderr: true,
  });
  worker.stdout.resume();
  worker.stderr.resume();
  let timer: NodeJS.Timeout | undefined;
  try {
    return await new Promise<Reply>((resolve, reject) => {
      worker.once("message", resolve).once("error", reject);
      timer = setInterval(() => void Promise.resolve().then(tick).catch(reject), TICK_MS);
    });
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== "ERR_WORKER_OUT_OF_MEMORY") throw cause;
    const message = `an ${conversion.kind} workbook is read whole, and this one needs more memory than the run has.`;
    throw new SluiceError("out-of-memory", `${message} ${SAVE_AS_XLSX}`, { cause });
  } finally {
    clearInterval(timer);
    await worker.terminate();
  }
}

export async function openBinary(
  path: string,
  kind: Conversion["kind"],
  allowance: Allowance,
  context: FormatContext,
): Promise<Sheet[]> {
  refuseLarge(kind, statSync(path).size);
  if (kind === "xlsb") await checkEntries(path, context.tick);
  const reply = await convertInWorker({ path, kind, gridPath: context.tempPath("grid"), allowance }, context);
  if ("code" in reply) throw new SluiceError(reply.code, reply.message);
  return reply.sheets.map(sheetOf);
}

async function answer(conversion: Conversion): Promise<Reply> {
  const { convert } = await import("./convert.ts");
  try {
    return { sheets: convert(conversion) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall !== undefined) throw error;
    const { code, message } =
      error instanceof SluiceError ? error : badWorkbook(conversion.kind, `it is damaged (${messageOf(error)})`);
    return { code, message };
  }
}

const given = (workerData as { sluiceWorkbook?: Conversion } | null)?.sluiceWorkbook;
if (given) void answer(given).then((reply) => parentPort?.postMessage(reply));
