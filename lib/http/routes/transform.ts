import { randomUUID } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import type { Outcome } from "../../engine/request.ts";
import { readLines, type TextWriter, writeText } from "../../formats/files/line-file.ts";
import { contentTypeOf, extensionOf } from "../../formats/media.ts";
import { cloudLimits } from "../../jobs/limits.ts";
import { inScratch } from "../../jobs/run/scratch.ts";
import type { Recipe } from "../../recipe/recipe.ts";
import { rejectsName, replyKey, resultName } from "../../storage/keys.ts";
import { presign } from "../../storage/presign.ts";
import { upload } from "../../storage/transfer.ts";
import type { Item } from "../../values/item.ts";
import { toJson } from "../../values/json-write.ts";
import { chosenRecipe } from "../chosen-recipe.ts";
import { type GivenFile, recipeFrom, runGiven, tryToAnnounce } from "../direct-run.ts";
import { LARGE_ANSWER, largeReply, redirectChoice } from "../large-reply.ts";
import { PROBLEM_TYPE, problemOf, type Reply } from "../reply.ts";
import { badRequest, route } from "../route.ts";
import { base64, links, outputFormat, recipeChoice, reject, report } from "../schemas.ts";

const body = z.strictObject({
  ...recipeChoice,
  data: z.unknown().optional().describe("The items. Any other JSON value is one item."),
  file: z.strictObject({ name: z.string(), base64 }).optional().describe("A file in any format, in place of `data`."),
  limit: z.int().nonnegative().optional().describe("The most items and rejects to return. The report counts them all."),
  format: outputFormat.optional().describe("Return the whole result as `file` in this format, in place of `result`."),
});

const replyFile = z.object({ name: z.string(), contentType: z.string(), base64 });

const answer = z.object({
  result: z.array(z.unknown()).optional(),
  file: replyFile.optional(),
  report,
  rejects: z.array(reject),
  rejectsFile: replyFile.optional().describe("The rejects as a file to mend, under `output.rejects`."),
});

const ITEMS = { to: { format: "ndjson", gzip: false }, splitInto: "nothing" } as const;

/** A failure is never a redirect, so its rejects must be few enough to fit in the reply. */
const FAILURE_REJECTS = { count: 1000, characters: cloudLimits.replyBytes / 4 };

/** A multiple of three, so that the pieces of base64 join up. */
const BASE64_BYTES = 3 * 1024 ** 2;

function inputOf(recipe: Recipe, { data, file }: z.output<typeof body>): [Recipe, GivenFile | undefined] {
  if (file && data !== undefined) throw badRequest('give "data" or "file", not both');
  if (data === undefined) return [recipe, file && { name: file.name, content: Buffer.from(file.base64, "base64") }];
  // A stored recipe may say how its files are laid out, but this is JSON already.
  const { path, types, decimal, dateFormat } = recipe.input;
  const input = { format: "json", path, types, decimal, dateFormat } as const;
  return [
    { ...recipe, input },
    { name: "data.json", content: toJson(data as Item) },
  ];
}

/** An NDJSON file as a JSON array. The lines are not parsed, so that no number changes. */
function writeList(writer: TextWriter, path: string | undefined, most = Infinity, room = Infinity): void {
  let count = 0;
  writer.write("[");
  for (const line of path === undefined ? [] : readLines(path)) {
    if (count === most || (room -= line.length) < 0) break;
    writer.write(count++ === 0 ? line : `,${line}`);
  }
  writer.write("]");
}

function writeFile(writer: TextWriter, result: NonNullable<Outcome["result"]>, nameOf: typeof resultName): void {
  const bytes = readFileSync(result.path);
  writer.write(`{"name":"${nameOf(extensionOf(result))}","contentType":"${contentTypeOf(result)}","base64":"`);
  for (let at = 0; at < bytes.length; at += BASE64_BYTES) writer.write(bytes.toString("base64", at, at + BASE64_BYTES));
  writer.write('"}');
}

function writeReply(writer: TextWriter, outcome: Outcome, { limit, format }: z.output<typeof body>): void {
  const { report, result, rejectsPath, rejectsTable } = outcome;
  writer.write(JSON.stringify({ ...(report.error && problemOf(report.error)), report }).slice(0, -1));
  if (result) {
    writer.write(format ? ',"file":' : ',"result":');
    if (format) writeFile(writer, result, resultName);
    else writeList(writer, result.path, limit);
  }
  if (rejectsTable && (result || statSync(rejectsTable.path).size <= FAILURE_REJECTS.characters)) {
    writer.write(',"rejectsFile":');
    writeFile(writer, rejectsTable, rejectsName);
  }
  writer.write(',"rejects":');
  if (result) writeList(writer, rejectsPath, limit);
  else writeList(writer, rejectsPath, Math.min(limit ?? Infinity, FAILURE_REJECTS.count), FAILURE_REJECTS.characters);
  writer.write("}");
}

export const postTransform = route(
  {
    key: "POST /transform",
    operation: "transform",
    summary: "Run a recipe over data in the request.",
    query: z.object({ redirect: redirectChoice }),
    body,
    answers: {
      200: { description: "The result, its report and its rejects.", schema: answer },
      201: { description: LARGE_ANSWER, schema: z.object({ links }) },
      303: { description: "The same document, when it is too big for a reply.", headers: { Location: "Where it is." } },
    },
  },
  async (invocation, request): Promise<Reply> => {
    const { bucket } = invocation;
    const { name, source } = await chosenRecipe(invocation, request.body);
    const [recipe, file] = inputOf(await recipeFrom(invocation, source), request.body);
    const { format } = request.body;
    const wanted = format ? ({ to: format, splitInto: "file" } as const) : ITEMS;
    return inScratch(invocation, async (folder): Promise<Reply> => {
      const outcome = await runGiven(invocation, folder, recipe, file, wanted);
      await tryToAnnounce(invocation, { trigger: "http", recipe: name }, outcome.report);
      const path = join(folder, "reply");
      writeText(path, (writer) => writeReply(writer, outcome, request.body));
      const { error } = outcome.report;
      if (error || statSync(path).size <= cloudLimits.replyBytes) {
        const headers = { "content-type": error ? PROBLEM_TYPE : "application/json" };
        return { status: error ? problemOf(error).status : 200, headers, body: readFileSync(path, "utf8") };
      }
      const key = replyKey(randomUUID());
      await upload(bucket, path, key, "application/json");
      return largeReply({ result: await presign(bucket, "GET", key) }, request.query.redirect);
    });
  },
);
