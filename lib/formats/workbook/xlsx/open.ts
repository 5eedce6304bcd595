// An xlsx workbook: its list of sheets, and the date system, texts and number formats that they share.
import { posix } from "node:path";
import type { FormatContext } from "../../context.ts";
import { badWorkbook, type Sheet } from "../book.ts";
import { type Allowance, FormatList, type Grid, GridWriter } from "../grid.ts";
import { builtInFormat } from "../number-format.ts";
import { openWorkbookZip, Package } from "../package.ts";
import { rangeOf } from "../reference.ts";
import { countValues, SheetReader } from "./sheet.ts";
import { readSharedTexts, unescapeText } from "./texts.ts";

interface Link {
  readonly id: string;
  readonly type: string;
  readonly part: string;
}

interface ListedSheet {
  readonly name: string;
  readonly isHidden: boolean;
  readonly part: string;
}

/** The parts that a part links to. */
async function linksOf(parts: Package, part: string): Promise<Link[]> {
  const links: Link[] = [];
  const folder = posix.dirname(part);
  const list = posix.join(folder, "_rels", `${posix.basename(part)}.rels`);
  if (!parts.has(list)) return links;
  await parts.parse(list, {
    open: (name, { Id = "", Type = "", Target = "" }) => {
      const target = Target.startsWith("/") ? Target.slice(1) : posix.join(folder, Target);
      if (name === "Relationship") links.push({ id: Id, type: posix.basename(Type), part: target });
    },
  });
  return links;
}

/** The number format of each cell style. */
async function readStyles(parts: Package, part: string): Promise<string[]> {
  const codes = new Map<string, string>();
  const ids: string[] = [];
  let section = "";
  await parts.parse(part, {
    open: (name, { numFmtId = "0", formatCode = "" }) => {
      if (/^(numFmts|cellXfs|cellStyleXfs|dxfs)$/.test(name)) section = name;
      if (name === "numFmt" && section === "numFmts") codes.set(numFmtId, unescapeText(formatCode));
      if (name === "xf" && section === "cellXfs") ids.push(numFmtId);
    },
  });
  return ids.map((id) => codes.get(id) ?? builtInFormat(Number(id)));
}

async function readList(
  parts: Package,
  main: string,
  links: readonly Link[],
): Promise<{ listed: ListedSheet[]; is1904: boolean }> {
  const byId = new Map(links.map((link) => [link.id, link]));
  const listed: ListedSheet[] = [];
  let is1904 = false;
  await parts.parse(main, {
    open: (element, attributes) => {
      const { name = "", state = "", date1904 } = attributes;
      if (element === "workbookPr" && date1904) is1904 = /^(1|true)$/.test(date1904);
      if (element !== "sheet") return;
      const link = byId.get(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1] ?? "");
      const isHidden = /hidden/i.test(state);
      if (link?.type === "worksheet") listed.push({ name: unescapeText(name), isHidden, part: link.part });
    },
  });
  return { listed, is1904 };
}

/** The lines that the sheet's tables declare to be their totals. */
async function totalLinesOf(parts: Package, sheet: string): Promise<number[]> {
  const lines: number[] = [];
  const tables = (await linksOf(parts, sheet)).filter(({ type, part }) => type === "table" && parts.has(part));
  for (const { part } of tables) {
    await parts.parse(part, {
      open: (name, { ref = "", totalsRowCount }) => {
        const range = name === "table" && Number(totalsRowCount) > 0 ? rangeOf(ref) : undefined;
        if (range) lines.push(range.bottom);
      },
    });
  }
  return lines;
}

export async function openXlsx(path: string, allowance: Allowance, context: FormatContext): Promise<Sheet[]> {
  const { tick } = context;
  const parts = new Package(await openWorkbookZip(path, "xlsx", tick), "xlsx");
  const main = (await linksOf(parts, "")).find(({ type }) => type === "officeDocument")?.part ?? "xl/workbook.xml";
  if (!parts.has(main) || !main.endsWith(".xml")) throw badWorkbook("xlsx", "it is a zip file of another kind");
  const links = await linksOf(parts, main);
  const partOf = (kind: string): string | undefined =>
    links.find(({ type, part }) => type === kind && parts.has(part))?.part;
  const { listed, is1904 } = await readList(parts, main, links);

  const textsPart = partOf("sharedStrings");
  const texts = textsPart ? await readSharedTexts(parts, textsPart, tick) : [];
  const stylesPart = partOf("styles");
  const formats = new FormatList();
  const formatOfStyle = (stylesPart ? await readStyles(parts, stylesPart) : []).map((code) => formats.indexOf(code));

  async function readGrid(part: string): Promise<Grid> {
    const grid = new GridWriter(context.tempPath("grid"), allowance);
    await parts.parse(part, new SheetReader(grid, { texts, formatOfStyle }, tick));
    return grid.finish({ codes: formats.codes, is1904 }, await totalLinesOf(parts, part));
  }
  return listed.map(({ name, isHidden, part }) => ({
    name,
    isHidden,
    countValues: () => countValues(parts, part),
    grid: () => readGrid(part),
  }));
}
