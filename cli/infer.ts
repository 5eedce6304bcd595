import { inTempFolder } from "../lib/engine/in-memory.ts";
import { inferColumns } from "../lib/engine/infer/infer.ts";
import { parseRecipe } from "../lib/recipe/parse.ts";
import { errorOf } from "../lib/values/errors.ts";
import { removeOnExit } from "../lib/watch/janitor.ts";
import { usageError } from "./exit.ts";
import { fetchFiles } from "./files.ts";
import { withSettings } from "./settings.ts";

export async function inferCommand(
  addresses: readonly string[],
  { set = [] }: { set?: readonly string[] },
): Promise<void> {
  const stray = set.find((setting) => !setting.startsWith("input."));
  if (stray !== undefined) throw usageError(`--set ${stray}: infer takes only keys of input, such as input.sheet=2`);
  const recipe = parseRecipe({ steps: [] }, { amend: (given) => withSettings(given, set) });
  if (addresses.length === 0 && process.stdin.isTTY) throw usageError("give a sample file, or pipe one in");
  await inTempFolder(async (folder) => {
    removeOnExit(folder);
    const input = await fetchFiles(addresses.length === 0 ? ["-"] : addresses, folder);
    const { report, recipe: text = "" } = await inferColumns(recipe, { folder, input });
    if (report.error) throw errorOf(report.error);
    process.stdout.write(text);
  });
}
