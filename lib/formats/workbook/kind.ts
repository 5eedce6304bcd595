// Which kind of workbook a file is. Its content decides; its name only says what a damaged file was meant to be.
import { SluiceError } from "../../values/errors.ts";
import { WORKBOOK_FORMATS } from "../options.ts";
import type { Zip } from "../zip/archive.ts";
import type { WorkbookKind } from "./book.ts";

const ZIP_START = /^504b0[35]0[46]/;
/** The container of xls, and of any encrypted Office file. */
const COMPOUND_START = /^d0cf11e0/;
/** The first record of Excel 2 to 5 with no container, which old exporters still write. */
const BARE_RECORDS_START = /^090[0248](04|06|08|10)00/;
const ODS_TYPE = "application/vnd.oasis.opendocument.spreadsheet";
const LEAST_BYTES = 4;

async function statedType(zip: Zip): Promise<string> {
  const entry = zip.entry("mimetype");
  if (entry === undefined || entry.isEncrypted) return "";
  for await (const block of zip.blocks(entry)) return block.toString("latin1", 0, ODS_TYPE.length);
  return "";
}

async function kindOfZip(zip: Zip): Promise<WorkbookKind | undefined> {
  if (zip.entry("xl/workbook.bin")) return "xlsb";
  if (zip.entry("xl/workbook.xml")) return "xlsx";
  const hasSheets = zip.entries.some(({ name }) => /^([^/]+\/)?(workbook\d*|worksheets\/[^/]+)\.xml$/i.test(name));
  if (hasSheets && zip.entry("_rels/.rels")) return "xlsx";
  return (await statedType(zip)) === ODS_TYPE ? "ods" : undefined;
}

function kindOfFirstEntries(head: Buffer): WorkbookKind | undefined {
  if (head.includes(`mimetype${ODS_TYPE}`)) return "ods";
  if (head.includes("xl/workbook.bin")) return "xlsb";
  return /^.{30}(\[Content_Types\]\.xml|_rels\/|xl\/|docProps\/)/s.test(head.toString("latin1")) ? "xlsx" : undefined;
}

/** `hint` is the format that the recipe states, or else the file's extension. Undefined for a ZIP of other files. */
export async function workbookKindOf(
  path: string,
  head: Buffer,
  hint: string,
  tick: () => void,
): Promise<WorkbookKind | undefined> {
  const meant = WORKBOOK_FORMATS.find((kind) => kind === hint);
  if (head.length < LEAST_BYTES) return meant;
  const magic = head.toString("hex", 0, LEAST_BYTES);
  if (COMPOUND_START.test(magic) || BARE_RECORDS_START.test(magic)) return "xls";
  if (!ZIP_START.test(magic)) return undefined;
  try {
    const { openZip } = await import("../zip/archive.ts");
    return await kindOfZip(await openZip(path, tick));
  } catch (error) {
    if (error instanceof SluiceError && error.code === "bad-zip") return meant ?? kindOfFirstEntries(head);
    throw error;
  }
}
