// Completion from the recipe's JSON Schema.
import type { Completion, CompletionSource } from "@codemirror/autocomplete";

export interface Schema {
  readonly description?: string;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | boolean;
  readonly items?: Schema;
  readonly anyOf?: readonly Schema[];
  readonly allOf?: readonly Schema[];
  readonly enum?: readonly unknown[];
  readonly $ref?: string;
  readonly $defs?: Readonly<Record<string, Schema>>;
}

/** A schema and all that a value or a list's element may be instead. */
function formsOf(schema: Schema | boolean | undefined, root: Schema): Schema[] {
  if (typeof schema !== "object") return [];
  const named = root.$defs?.[schema.$ref?.split("/").at(-1) ?? ""];
  const others = [named, schema.items, ...(schema.anyOf ?? []), ...(schema.allOf ?? [])];
  return [schema, ...others.flatMap((other) => formsOf(other, root))];
}

/** The keys that enclose the end of a text, which is seldom valid YAML while it is being typed. */
function pathAt(text: string): string[] {
  const lines = text.split("\n");
  const indentOf = (line: string): number => /^[ -]*/.exec(line)?.[0].length ?? 0;
  const last = lines.pop() ?? "";
  const path: string[] = [];
  let indent = indentOf(last);
  for (const line of lines.reverse()) {
    const key = /^[ -]*([\w-]+):/.exec(line)?.[1];
    if (key === undefined || indentOf(line) >= indent) continue;
    path.unshift(key);
    indent = indentOf(line);
  }
  // On the line itself, one key is open at each level of braces.
  const open: (string | undefined)[] = [undefined];
  for (const [token, key] of last.matchAll(/([\w-]+): |[{}[\],]/g)) {
    if (token === "{" || token === "[") open.push(undefined);
    else if (token === "}" || token === "]") open.pop();
    else open[open.length - 1] = key;
  }
  return [...path, ...open.filter((key) => key !== undefined)];
}

export function completionFrom(root: Schema, fields: () => readonly string[]): CompletionSource {
  return (context) => {
    const word = context.matchBefore(/\w[\w-]*/);
    if (!word && !context.explicit) return null;
    const from = word?.from ?? context.pos;
    const before = context.state.sliceDoc(0, from);
    const forms = pathAt(before).reduce(
      (each, key) => each.flatMap((form) => formsOf(form.properties?.[key] ?? form.additionalProperties, root)),
      formsOf(root, root),
    );
    const isValue = /: ([^{},]*|\[[^\]{]*)$/.test(before.slice(before.lastIndexOf("\n") + 1));
    const choices = forms.flatMap((form) => form.enum ?? []).map(String);
    const keys = forms.flatMap((form) => Object.entries(form.properties ?? {}));
    const options: Completion[] = isValue
      ? (choices.length > 0 ? choices : fields()).map((label) => ({ label }))
      : keys.map(([label, { description }]) => ({ label, info: description, apply: `${label}: ` }));
    return { from, options, validFor: /^[\w-]*$/ };
  };
}
