import { randomUUID } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import * as z from "zod";
import {
  contentTypeOf,
  type OutputFormat,
  extensionOf,
  formatOfContentType,
  isPlainText,
} from "../../formats/media.ts";
import { cloudLimits } from "../../jobs/limits.ts";
import { publish } from "../../jobs/run/publish.ts";
import { readRecipe } from "../../jobs/recipes.ts";
import { inScratch } from "../../jobs/run/scratch.ts";
import { needsNoInput, type Recipe } from "../../recipe/recipe.ts";
import { jobFolder } from "../../storage/keys.ts";
import { recipeFrom, runGiven, tryToAnnounce } from "../direct-run.ts";
import { LARGE_ANSWER, largeReply, redirectChoice } from "../large-reply.ts";
import { withLinks } from "../links.ts";
import { problem, type Reply } from "../reply.ts";
import { badRequest, type RawRequest, route } from "../route.ts";
import { links, named, outputFormat } from "../schemas.ts";

const query = z.strictObject({
  format: outputFormat.optional().describe("The result's format, in place of the recipe's."),
  filename: z.string().optional().describe("The file's name, whose extension hints at its format."),
  redirect: redirectChoice,
});

const RUN_HEADERS = {
  "Sluice-Status": "ok or partial.",
  "Sluice-Rejected": "How many rows were set aside.",
  Link: "The job that holds the rejects and warnings, when there are any.",
};

/** Clients send `text/plain` for any text, so it says nothing about the format. */
function nameFor(contentType = ""): string {
  const format = formatOfContentType(contentType);
  return format && format !== "lines" ? `body.${extensionOf({ format, gzip: false })}` : "body";
}

/** Only an `Accept` of exactly one type counts; HTTP libraries send lists that their users never chose. */
function accepted(accept = ""): OutputFormat | undefined {
  const format = accept.includes(",") ? undefined : formatOfContentType(accept);
  return format && { format, gzip: false };
}

/** API Gateway reads a text body as UTF-8, and replaces the bytes that are not. */
function checkIntact(recipe: Recipe, { bytes, isText }: Pick<RawRequest, "bytes" | "isText">): void {
  const isOther = !/^utf-?8$/i.test(recipe.input.encoding ?? "utf-8");
  if (!isText || !(bytes.includes("\uFFFD") || (isOther && bytes.some((byte) => byte > 127)))) return;
  throw badRequest(
    "a body with a text Content-Type arrives whole only as UTF-8. Send this file as application/octet-stream.",
  );
}

export const postRun = route(
  {
    key: "POST /recipes/{name}/run",
    operation: "runRecipe",
    summary: "Run a stored recipe over the body, and get the result as a file.",
    params: named,
    query,
    body: "*/*",
    answers: {
      200: { description: "The result.", type: "*/*", headers: RUN_HEADERS },
      201: { description: LARGE_ANSWER, schema: z.object({ links }), headers: RUN_HEADERS },
      303: { description: "A result too big for a reply.", headers: { Location: "Where it is.", ...RUN_HEADERS } },
    },
  },
  async (invocation, request) => {
    const { bucket } = invocation;
    const { params, query, headers: given, bytes } = request;
    const recipe = await recipeFrom(invocation, await readRecipe(bucket, params.name));
    checkIntact(recipe, request);
    const name = query.filename ?? nameFor(given["content-type"]);
    const file = bytes.length === 0 && needsNoInput(recipe) ? undefined : { name, content: bytes };
    const to = query.format ?? accepted(given.accept);
    return inScratch(invocation, async (folder): Promise<Reply> => {
      const outcome = await runGiven(invocation, folder, recipe, file, { to, splitInto: "file" });
      const { report, result, rejectsPath } = outcome;
      const isLarge = result !== undefined && statSync(result.path).size > cloudLimits.replyBytes;
      const job = isLarge || rejectsPath || report.warnings.length > 0 ? randomUUID() : undefined;
      const kept = job && jobFolder(job);
      const published = kept ? await publish(bucket, kept, outcome, new Map()) : undefined;
      await tryToAnnounce(invocation, { trigger: "http", recipe: params.name, job }, published ?? report, kept);

      const headers = {
        "sluice-status": report.status,
        "sluice-rejected": String(report.rows.rejected),
        ...(job && { link: `</jobs/${job}>; rel="describedby"` }),
      };
      if (result === undefined) return problem(report.error as NonNullable<typeof report.error>, { report }, headers);
      if (isLarge && kept && published)
        return largeReply((await withLinks(bucket, kept, published)).links, query.redirect, headers);
      const content = readFileSync(result.path);
      const body = isPlainText(result) ? content.toString() : content;
      return { status: 200, headers: { ...headers, "content-type": contentTypeOf(result) }, body };
    });
  },
);
