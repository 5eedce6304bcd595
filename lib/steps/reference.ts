// A step's description in pieces that the command line and the reference pages both lay out.
import { stringify } from "yaml";
import type { JsonSchema, StepDescription } from "./catalogue.ts";
import type { Example } from "./step.ts";

export interface OptionRow {
  readonly name: string;
  readonly isRequired: boolean;
  /** With its choices and its default, where it has them. */
  readonly description: string;
}

export function optionRows({ options }: StepDescription): OptionRow[] {
  return Object.entries(options.properties ?? {}).map(([name, given]) => {
    const { description = "", enum: choices, default: fallback } = given as JsonSchema;
    const notes = [
      description,
      choices ? `One of ${choices.map((choice) => `\`${choice}\``).join(", ")}.` : "",
      fallback === undefined ? "" : `Default: \`${JSON.stringify(fallback)}\`.`,
    ];
    const isRequired = options.required?.includes(name) ?? false;
    return { name, isRequired, description: notes.filter(Boolean).join(" ") };
  });
}

/** An example as a recipe's line, with its input and output in comments below. */
export function exampleLines(name: string, { note, options, input, output, seed, rejected }: Example): string[] {
  const inline = (value: unknown): string =>
    stringify([value], { collectionStyle: "flow", lineWidth: 0, blockQuote: false }).trim().slice(2, -2);
  const remarks = [seed === undefined ? "" : ` (seed ${seed})`, rejected ? ` (${rejected} set aside)` : ""].join("");
  return [
    ...(note ? [`# ${note}`] : []),
    `- ${name}${options === undefined ? "" : `: ${inline(options)}`}`,
    ...(input ? [`# in:  ${JSON.stringify(input)}`] : []),
    `# out: ${JSON.stringify(output)}${remarks}`,
  ];
}
