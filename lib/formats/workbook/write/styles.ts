// The cell styles of a written workbook, numbered as they are first used.
import { GENERAL } from "../number-format.ts";
import { escaped, SHEET_NAMESPACE } from "./xml.ts";

export type Appearance = "plain" | "marked" | "header" | "rightHeader";

const FONTS = [
  '<font><sz val="11"/><name val="Calibri"/></font>',
  '<font><b/><sz val="11"/><name val="Calibri"/></font>',
  '<font><sz val="11"/><color rgb="FF9C0006"/><name val="Calibri"/></font>',
];
/** Excel takes the first two for these, whatever the file says. */
const FILLS = [
  '<fill><patternFill patternType="none"/></fill>',
  '<fill><patternFill patternType="gray125"/></fill>',
  '<fill><patternFill patternType="solid"><fgColor rgb="FFFFC7CE"/></patternFill></fill>',
];
const BORDERS = ["<border/>", '<border><left/><right/><top/><bottom style="thin"/><diagonal/></border>'];

const APPEARANCES: Record<Appearance, { font: number; fill: number; border: number; isRight?: true }> = {
  plain: { font: 0, fill: 0, border: 0 },
  marked: { font: 2, fill: 2, border: 0 },
  header: { font: 1, fill: 0, border: 1 },
  rightHeader: { font: 1, fill: 0, border: 1, isRight: true },
};

/** Lower numbers are those of built-in formats. */
const FIRST_OWN_FORMAT = 164;

function list(name: string, elements: readonly string[]): string {
  return elements.length === 0 ? "" : `<${name} count="${elements.length}">${elements.join("")}</${name}>`;
}

export class Styles {
  readonly #formatIds = new Map<string, number>();
  readonly #cellStyles: string[] = [];
  readonly #attributes: Partial<Record<Appearance, Map<string, string>>> = {};

  constructor() {
    // A cell that names no style has the first.
    this.attribute(GENERAL, "plain");
  }

  /** The attribute that gives a cell this number format and appearance. */
  attribute(format: string, appearance: Appearance): string {
    const attributes = (this.#attributes[appearance] ??= new Map<string, string>());
    let attribute = attributes.get(format);
    if (attribute === undefined) {
      const index = this.#cellStyles.push(this.#cellStyle(format, appearance)) - 1;
      attribute = index === 0 ? "" : ` s="${index}"`;
      attributes.set(format, attribute);
    }
    return attribute;
  }

  xml(): string {
    const formats = [...this.#formatIds].map(
      ([code, id]) => `<numFmt numFmtId="${id}" formatCode="${escaped(code)}"/>`,
    );
    const sections = [
      list("numFmts", formats),
      list("fonts", FONTS),
      list("fills", FILLS),
      list("borders", BORDERS),
      list("cellStyleXfs", ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
      list("cellXfs", this.#cellStyles),
      list("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
    ];
    return `<styleSheet ${SHEET_NAMESPACE}>${sections.join("")}</styleSheet>`;
  }

  #formatId(format: string): number {
    if (format === GENERAL) return 0;
    const id = this.#formatIds.get(format) ?? FIRST_OWN_FORMAT + this.#formatIds.size;
    this.#formatIds.set(format, id);
    return id;
  }

  #cellStyle(format: string, appearance: Appearance): string {
    const { font, fill, border, isRight } = APPEARANCES[appearance];
    const ids = `numFmtId="${this.#formatId(format)}" fontId="${font}" fillId="${fill}" borderId="${border}" xfId="0"`;
    const tag = `xf ${ids} applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1"`;
    return isRight ? `<${tag} applyAlignment="1"><alignment horizontal="right"/></xf>` : `<${tag}/>`;
  }
}
