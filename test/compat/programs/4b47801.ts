import { infer, type RecipeInput, run, runToFile } from "sluice";

const recipe: RecipeInput = { steps: [], columns: { qty: "integer" }, maxRejects: "5%" };
recipe.maxRejects = "10%";
export const most: number | string | undefined = recipe.maxRejects;
export const checked = { steps: [], maxRejects: "5%" } satisfies RecipeInput;

export async function main(): Promise<string[]> {
  const { rejects, rejectsFile } = await run({ steps: [], maxRejects: "5%" }, { files: [{ path: "in.csv" }] });
  const { files = [] } = await runToFile({ steps: [], maxRejects: "5%" }, { path: "in.csv" }, "out/");
  await run(recipe, []);
  // @ts-expect-error It is a count or a share.
  await run({ steps: [], maxRejects: true }, []);
  return [
    await infer({ path: "in.csv" }),
    rejectsFile?.name ?? "",
    ...files,
    ...rejects.flatMap(({ fields = [] }) => fields),
  ];
}
