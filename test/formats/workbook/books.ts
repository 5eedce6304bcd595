// Workbooks for tests, made by independent writers or by hand.
import * as sheetJs from "@e965/xlsx";
import ExcelJS from "exceljs";
import { strToU8, zipSync } from "fflate";
import { file, runFull } from "../../support/run.ts";

export async function workbook(fill) {
  const book = new ExcelJS.Workbook();
  fill(book);
  return file("book", Buffer.from(await book.xlsx.writeBuffer()));
}

/** One sheet of these rows, which `change` may then merge or format. */
export const sheetOf = (rows, change = () => {}) =>
  workbook((book) => {
    const sheet = book.addWorksheet("Data");
    sheet.addRows(rows);
    change(sheet);
  });

/** `sheets` maps names to rows of values or of SheetJS's cells. */
export function savedAs(bookType, sheets, change = () => {}) {
  const book = sheetJs.utils.book_new();
  for (const [name, rows] of Object.entries(sheets))
    sheetJs.utils.book_append_sheet(book, sheetJs.utils.aoa_to_sheet(structuredClone(rows)), name);
  change(book);
  return file("book", sheetJs.write(book, { type: "buffer", bookType }));
}

function zipOf(parts) {
  const entries = Object.entries(parts).map(([name, part]) => [name, typeof part === "string" ? strToU8(part) : part]);
  return file("book", Buffer.from(zipSync(Object.fromEntries(entries), { level: 1 })));
}

/** An xlsx workbook with this XML for its rows and its shared texts. Style 1 is a date. */
export function xlsxOf(rows, texts = "") {
  const link = (id, type) => `<Relationship Id="${id}" Type="x/${type}" Target="${id}.xml"/>`;
  const links = link("sheet", "worksheet") + link("texts", "sharedStrings") + link("styles", "styles");
  return zipOf({
    "xl/workbook.xml": '<workbook><sheets><sheet name="S" r:id="sheet"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": `<Relationships>${links}</Relationships>`,
    "xl/sheet.xml": typeof rows === "string" ? `<worksheet><sheetData>${rows}</sheetData></worksheet>` : rows,
    "xl/texts.xml": `<sst>${texts}</sst>`,
    "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
  });
}

export const odsOf = (tables, styles = "", more = {}) =>
  zipOf({
    mimetype: "application/vnd.oasis.opendocument.spreadsheet",
    "content.xml": `<office:document-content><office:automatic-styles>${styles}</office:automatic-styles>${tables}</office:document-content>`,
    ...more,
  });

/** The outcome of a recipe, with the codes of its warnings and of its error. */
export async function read(book, input = {}, steps = [], options = undefined) {
  const outcome = await runFull({ input, steps }, await book, options);
  return { ...outcome, codes: outcome.report.warnings.map(({ code }) => code), error: outcome.report.error };
}
