// Inferred columns as a recipe that a person will go on to edit.
import type { DeclaredColumn } from "../../columns/declaration.ts";
import type { InputOptions } from "../../formats/options.ts";

export interface NotedColumn {
  readonly column: DeclaredColumn;
  readonly notes: readonly string[];
}

/** YAML takes no longer key without a question mark. */
const LONGEST_KEY = 1000;
const NOT_PRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\uFEFF\uFFFE\uFFFF]/gu;

function scalar(text: string): string {
  const isPlain = /^\p{L}(?:[\p{L}\p{N}_ .-]*[\p{L}\p{N}_.])?$/u.test(text) && !/^(true|false|null)$/i.test(text);
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return isPlain ? text : JSON.stringify(text).replace(NOT_PRINTABLE, escaped);
}

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (typeof value !== "object" || value === null) return typeof value === "string" ? scalar(value) : String(value);
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return `{ ${entries.map(([key, each]) => `${key}: ${inline(each)}`).join(", ")} }`;
}

const comment = (text: string): string => `# ${text.replace(NOT_PRINTABLE, " ")}`;

function linesOf({ column: { name, ...options }, notes }: NotedColumn): string[] {
  const hasOnlyType = Object.values(options).filter((value) => value !== undefined).length === 1;
  const value = hasOnlyType ? options.type : inline(options);
  const key = scalar(name);
  const entry = key.length > LONGEST_KEY ? [`? ${key}`, `: ${value}`] : [`${key}: ${value}`];
  return [...notes.map(comment), ...entry].map((line) => `  ${line}`);
}

/** The recipe's `columns` key, or nothing when there is no column. */
export function printColumns(columns: readonly NotedColumn[]): string {
  return columns.length === 0 ? "" : `${["columns:", ...columns.flatMap(linesOf)].join("\n")}\n`;
}

/** `remarks` are about the files as wholes. */
export function printRecipe(columns: string, input: InputOptions, remarks: readonly string[]): string {
  const hasOptions = Object.values(input).some((value) => value !== undefined);
  const lines = [
    ...remarks.map(comment),
    ...(hasOptions ? [`input: ${inline(input)}`] : []),
    columns === "" ? comment("no column was found") : `${columns}otherColumns: keep # with a warning; or drop, or fail`,
    "steps: []",
  ];
  return `${lines.join("\n")}\n`;
}
