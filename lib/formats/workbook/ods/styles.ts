// OpenDocument's styles: which sheets are hidden, and each cell style's number format, as a code such as `#,##0.00`.
import { GENERAL } from "../number-format.ts";
import type { Attributes, XmlHandlers } from "../package.ts";

interface DataStyle {
  code: string;
  /** A duration's hours go on past 24. */
  readonly isDuration: boolean;
  readonly isPercentage: boolean;
  /** The style for positive numbers, when this one is for the rest. */
  positive?: string;
}

interface CellStyle {
  readonly dataStyle: string | undefined;
  readonly parent: string | undefined;
}

const DATA_STYLE = /^(number|currency|percentage|date|time|text)-style$/;
const MOST_DIGITS = 30;
const MOST_ANCESTORS = 20;

const count = (given: string | undefined): number => Math.max(0, Math.min(Number(given) || 0, MOST_DIGITS));

function numberCode(attributes: Attributes): string {
  const zeros = "0".repeat(count(attributes["number:min-integer-digits"]));
  const places = attributes["number:decimal-places"];
  const isGrouped = attributes["number:grouping"] === "true";
  if (places === undefined && zeros.length <= 1 && !isGrouped) return GENERAL;
  const whole = isGrouped ? zeros.padStart(4, "#").replace(/...$/, ",$&") : zeros || "#";
  const shown = count(attributes["number:min-decimal-places"] ?? attributes["loext:min-decimal-places"] ?? places);
  const fraction = "0".repeat(shown).padEnd(count(places), "#");
  return fraction === "" ? whole : `${whole}.${fraction}`;
}

function fieldCode(element: string, attributes: Attributes, style: DataStyle): string {
  const isLong = attributes["number:style"] === "long";
  const letter = (short: string): string => (isLong ? short + short : short);
  switch (element) {
    case "number":
      return numberCode(attributes);
    case "scientific-number":
      return `${numberCode(attributes)}E+00`;
    case "year":
      return letter("yy");
    case "month":
      return attributes["number:textual"] === "true" ? `mm${letter("m")}` : letter("m");
    case "day":
      return letter("d");
    case "day-of-week":
      return `dd${letter("d")}`;
    case "hours":
      return style.isDuration ? `[${letter("h")}]` : letter("h");
    case "minutes":
      return style.isDuration && !style.code.includes("[") ? `[${letter("m")}]` : letter("m");
    case "seconds":
      return `${letter("s")}.${"0".repeat(count(attributes["number:decimal-places"]))}`.replace(/\.$/, "");
    case "am-pm":
      return "AM/PM";
    default:
      return "";
  }
}

function literalCode(text: string, { isPercentage }: DataStyle): string {
  const isBare = (char: string): boolean => char === ":" || (char === "%" && isPercentage);
  return [...text].map((char) => (isBare(char) ? char : `\\${char}`)).join("");
}

/** Collects the styles from styles.xml, and then from the start of content.xml. */
export class StyleReader implements XmlHandlers {
  readonly #dataStyles = new Map<string, DataStyle>();
  readonly #cellStyles = new Map<string, CellStyle>();
  readonly #hiddenTableStyles = new Set<string>();
  #styleName = "";
  #dataStyle: DataStyle | undefined;
  #element = "";
  /** Where the number ends in the data style's code, and how many digits before that the next embedded text goes. */
  #numberEnd = 0;
  #embeddedAt = 0;

  open(name: string, attributes: Attributes): void {
    this.#element = name;
    if (DATA_STYLE.test(name)) {
      const isDuration = attributes["number:truncate-on-overflow"] === "false";
      this.#dataStyle = { code: "", isDuration, isPercentage: name === "percentage-style" };
      this.#dataStyles.set(attributes["style:name"] ?? "", this.#dataStyle);
    } else if (this.#dataStyle) this.#addField(name, attributes, this.#dataStyle);
    else if (name === "style") this.#addStyle(attributes);
    else if (name === "table-properties" && attributes["table:display"] === "false")
      this.#hiddenTableStyles.add(this.#styleName);
  }

  text(text: string): void {
    const style = this.#dataStyle;
    if (style === undefined) return;
    if (this.#element === "text") style.code += literalCode(text, style);
    else if (this.#element === "currency-symbol") style.code += `[$${text.replace(/[\]-]/g, "")}]`;
    else if (this.#element === "embedded-text" && /^[ -]$/.test(text)) {
      // As in the code `000-0000`. The leftmost comes first, so the digits to its right are still side by side.
      const index = Math.max(0, this.#numberEnd++ - this.#embeddedAt);
      style.code = style.code.slice(0, index) + text + style.code.slice(index);
    }
  }

  close(name: string): void {
    this.#element = "";
    if (DATA_STYLE.test(name)) this.#dataStyle = undefined;
  }

  isHiddenTable(styleName: string): boolean {
    return this.#hiddenTableStyles.has(styleName);
  }

  formatOf(styleName: string): string {
    let style = this.#cellStyles.get(styleName);
    for (let depth = 0; style && style.dataStyle === undefined && depth < MOST_ANCESTORS; depth++)
      style = this.#cellStyles.get(style.parent ?? "");
    const data = this.#dataStyles.get(style?.dataStyle ?? "");
    const positive = this.#dataStyles.get(data?.positive ?? "");
    // With more than two parts, this style is the one for zero or for text.
    if (positive) return data?.code.match(/[-(].*0|0.*-/) ? `${positive.code};${data.code}` : positive.code;
    return data?.code || GENERAL;
  }

  #addField(name: string, attributes: Attributes, style: DataStyle): void {
    style.code += fieldCode(name, attributes, style);
    if (name === "number") this.#numberEnd = style.code.replace(/\.[0#]+$/, "").length;
    if (name === "embedded-text") this.#embeddedAt = count(attributes["number:position"]);
    const isForPositives = name === "map" && /^value\(\)>=?0$/.test(attributes["style:condition"] ?? "");
    if (isForPositives) style.positive = attributes["style:apply-style-name"];
  }

  #addStyle(attributes: Attributes): void {
    this.#styleName = attributes["style:name"] ?? "";
    if (attributes["style:family"] !== "table-cell") return;
    const style = { dataStyle: attributes["style:data-style-name"], parent: attributes["style:parent-style-name"] };
    this.#cellStyles.set(this.#styleName, style);
  }
}
