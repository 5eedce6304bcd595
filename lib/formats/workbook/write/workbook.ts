// Writes an xlsx workbook, streamed: its sheets, and the parts that list them.
import { type EntryToWrite, writeZip } from "../../zip/write.ts";
import { sheetNames } from "./sheet-names.ts";
import { type SheetToWrite, SheetWriter, type WriteContext } from "./sheet.ts";
import { Styles } from "./styles.ts";
import { DECLARATION, escaped, SCHEMAS, SHEET_NAMESPACE } from "./xml.ts";

const TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml";
const LINK_TYPES = `${SCHEMAS}/officeDocument/2006/relationships`;

interface Part {
  /** Its kind, as both links and content types call it. */
  readonly type: string;
  /** From the folder of whatever links to it. */
  readonly path: string;
}

const sheetPart = (index: number): Part => ({ type: "worksheet", path: `worksheets/sheet${index + 1}.xml` });

function linksXml(parts: readonly Part[]): string {
  const links = parts.map(
    ({ type, path }, index) => `<Relationship Id="rId${index + 1}" Type="${LINK_TYPES}/${type}" Target="${path}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${links.join("")}</Relationships>`;
}

function contentTypesXml(parts: readonly Part[]): string {
  const types = [
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="xml" ContentType="application/xml"/>',
    `<Override PartName="/xl/workbook.xml" ContentType="${TYPES}.sheet.main+xml"/>`,
    ...parts.map(({ type, path }) => `<Override PartName="/xl/${path}" ContentType="${TYPES}.${type}+xml"/>`),
  ];
  return `<Types xmlns="${SCHEMAS}/package/2006/content-types">${types.join("")}</Types>`;
}

function workbookXml(names: readonly string[]): string {
  const sheets = names.map(
    (name, index) => `<sheet name="${escaped(name)}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`,
  );
  const content = `<workbookPr/><bookViews><workbookView/></bookViews><sheets>${sheets.join("")}</sheets>`;
  return `<workbook ${SHEET_NAMESPACE} xmlns:r="${LINK_TYPES}">${content}</workbook>`;
}

function* entriesOf(sheets: readonly SheetToWrite[], context: WriteContext): Generator<EntryToWrite> {
  const entry = (name: string, xml: string): EntryToWrite => ({ name, blocks: [DECLARATION + xml] });
  const parts = [...sheets.map((_, index) => sheetPart(index)), { type: "styles", path: "styles.xml" }];
  yield entry("[Content_Types].xml", contentTypesXml(parts));
  yield entry("_rels/.rels", linksXml([{ type: "officeDocument", path: "xl/workbook.xml" }]));
  yield entry("xl/_rels/workbook.xml.rels", linksXml(parts));
  yield entry("xl/workbook.xml", workbookXml(sheetNames(sheets.map(({ name }) => name))));
  const styles = new Styles();
  for (const [index, sheet] of sheets.entries())
    yield { name: `xl/${sheetPart(index).path}`, blocks: new SheetWriter(sheet, styles, context).blocks() };
  // Only now is it known which styles the cells use.
  yield entry("xl/styles.xml", styles.xml());
}

/** There must be a sheet. */
export function writeWorkbook(path: string, sheets: readonly SheetToWrite[], context: WriteContext): Promise<void> {
  return writeZip(path, entriesOf(sheets, context));
}
