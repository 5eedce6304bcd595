// `--set key=value`: a change to the recipe from the command line.
import { readRecipeText } from "../lib/recipe/text.ts";
import { RecipeError } from "../lib/values/errors.ts";
import { isList, isRecord, type Item } from "../lib/values/item.ts";
import { withField } from "../lib/values/record.ts";
import { usageError } from "./exit.ts";

/** YAML where it is plainly meant. Anything else is text, so that `,`, `#`, `*` and `%d.%m.%Y` need no second quotes. */
function valueOf(text: string): Item {
  if (text === "\\t") return "\t";
  const isYaml = /^(true|false|null|-?\d+(\.\d+)?|\[.*\]|\{.*\}|".*"|'.*')$/s.test(text);
  try {
    return isYaml ? readRecipeText(text).value : text;
  } catch (error) {
    if (error instanceof RecipeError) throw usageError(`--set: the value ${text} is ${error.problems[0]?.message}`);
    throw error;
  }
}

function withValue(item: Item | undefined, [key, ...rest]: readonly string[], value: Item, setting: string): Item {
  if (key === undefined) return value;
  if (isList(item)) {
    const index = Number(key);
    if (!/^\d+$/.test(key) || index > item.length)
      throw usageError(`--set ${setting}: ${JSON.stringify(key)} must be a position from 0 to ${item.length}`);
    return item.toSpliced(index, 1, withValue(item[index], rest, value, setting));
  }
  if (item !== undefined && item !== null && !isRecord(item))
    throw usageError(
      `--set ${setting}: what comes before ${JSON.stringify(key)} is one value in the recipe. Set it whole.`,
    );
  const record = item ?? {};
  return withField(record, key, withValue(Object.hasOwn(record, key) ? record[key] : undefined, rest, value, setting));
}

export function withSettings(recipe: Item, settings: readonly string[]): Item {
  return settings.reduce((changed, setting) => {
    const [, key, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
    if (key === undefined || text === undefined)
      throw usageError(`--set ${setting}: give a key and a value, as in --set output.bom=true`);
    const keys = key.replace(/\[(\d+)\]/g, ".$1").split(".");
    return withValue(changed, keys, valueOf(text), key);
  }, recipe);
}
