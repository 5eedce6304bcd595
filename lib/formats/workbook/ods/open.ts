// An OpenDocument spreadsheet, streamed. SheetJS reads these too, but holds each repeated cell in memory, does not say
// which sheets are hidden, and misses the number formats of whole columns.
import type { FormatContext } from "../../context.ts";
import { encryptedWorkbook, type Sheet, sheetOf } from "../book.ts";
import type { Allowance } from "../grid.ts";
import { openWorkbookZip, Package } from "../package.ts";
import { ContentReader } from "./content.ts";
import { StyleReader } from "./styles.ts";

const MANIFEST = "META-INF/manifest.xml";

export async function openOds(path: string, allowance: Allowance, context: FormatContext): Promise<Sheet[]> {
  const parts = new Package(await openWorkbookZip(path, "ods", context.tick), "ods");
  const refuseEncrypted = (name: string): void => {
    if (name === "encryption-data") throw encryptedWorkbook();
  };
  if (parts.has(MANIFEST)) await parts.parse(MANIFEST, { open: refuseEncrypted });
  const styles = new StyleReader();
  if (parts.has("styles.xml")) await parts.parse("styles.xml", styles);
  const content = new ContentReader(styles, allowance, context);
  await parts.parse("content.xml", content);
  return content.sheets.map(sheetOf);
}
