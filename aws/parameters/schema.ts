// The parameters that reshape the template. docs/deploying.md describes them.
import * as z from "zod";
import { didYouMean } from "../../lib/values/errors.ts";
import { LEAST_HARD_MB } from "../../lib/watch/allowance.ts";

const whole = (least: number, most: number): z.ZodType<number> => {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.coerce.number({ error }).int({ error }).min(least, { error }).max(most, { error });
};

const matching = (pattern: RegExp, what: string): z.ZodType<string> =>
  z.coerce.string().regex(pattern, `must be ${what}`);

/** A YAML list, or text with commas. */
const listOf = (item: z.ZodType<string>): z.ZodType<string[]> =>
  z.preprocess((given) => (Array.isArray(given) ? given : String(given).split(/\s*,\s*/)), z.array(item));

const scope = matching(/^\S+$/, "one scope");
const reserved = whole(1, 100_000);

const schema = z.object({
  auth: z.string(),
  concurrency: whole(2, 1000),
  batchWidth: whole(1, 10_000),
  partMb: whole(1, 8192).optional(),
  architecture: z.enum(["x86_64", "arm64"], "must be x86_64 or arm64"),
  artifact: z.string().optional(),
  accountConcurrency: whole(1, 10_000_000).optional(),
  reservedHttp: reserved.optional(),
  reservedUpload: reserved.optional(),
  reservedBatch: reserved.optional(),
  reservedSchedule: reserved.optional(),
  bucket: matching(/^[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]$/, "a bucket's name, not its ARN or address").optional(),
  prefix: matching(
    /^(?=.{1,200}$)(\w[\w.-]*(\/|$))+$/,
    "a folder such as teams/sluice/, of letters, digits, _, . and -",
  )
    .transform((prefix) => prefix.replace(/\/?$/, "/"))
    .optional(),
  kmsKey: matching(/^arn:[\w-]+:kms:[\w-]+:\d{12}:key\/[\w-]+$/, "a key's ARN, not an id or an alias").optional(),
  kmsScope: z.enum(["bucket", "all"], "must be bucket or all").optional(),
  permissionsBoundary: matching(/^arn:[\w-]+:iam::(\d{12}|aws):policy\/\S+$/, "a policy's ARN").optional(),
  resultDays: whole(1, 36_500).optional(),
  notify: matching(
    /^([^\s@,:]+@[\w-]+(\.[\w-]+)+|arn:[\w-]+:sns:[\w-]+:\d{12}:[\w-]+)$/,
    "one email address, or the ARN of a standard SNS topic",
  ).optional(),
  corsOrigins: listOf(
    matching(/^https?:\/\/[\w.-]+(:\d+)?$/, "origins such as https://app.example.com, with no path"),
  ).optional(),
  jwtAudience: z.preprocess(
    (given) => given || undefined,
    listOf(matching(/\S/, "one audience, or several with commas between")).optional(),
  ),
  jwtReadScope: scope.optional(),
  jwtRunScope: scope.optional(),
  jwtEditScope: scope.optional(),
});

export type Parameters = z.output<typeof schema>;

/** Those that serverless.yml uses by itself. */
const PLAIN = ["memory", "httpMemory", "rateLimit", "burstLimit", "logDays", "jwtIssuer"];

function conflictsOf(given: Parameters): string[] {
  const scopes = [given.jwtReadScope, given.jwtRunScope, given.jwtEditScope].filter((name) => name !== undefined);
  const isBelow = (limit: number | undefined, needed: number): boolean => limit !== undefined && limit < needed;
  const rules: [isBroken: unknown, message: string][] = [
    [given.prefix && !given.bucket, "prefix needs bucket"],
    [given.bucket && !given.prefix, "bucket needs prefix, the folder in it that Sluice may use"],
    [given.bucket && given.resultDays, "resultDays cannot be set on an existing bucket; give it a lifecycle rule"],
    [given.kmsScope && !given.kmsKey, "kmsScope needs kmsKey"],
    [scopes.length > 0 && given.auth !== "jwt", "scopes need auth=jwt"],
    [scopes.length % 3 !== 0, "give all of jwtReadScope, jwtRunScope and jwtEditScope, or none"],
    [
      isBelow(given.reservedUpload, given.concurrency),
      `reservedUpload must be at least concurrency (${given.concurrency}), or throttled uploads use up their attempts`,
    ],
    [isBelow(given.reservedBatch, given.batchWidth), `reservedBatch must be at least batchWidth (${given.batchWidth})`],
  ];
  return rules.filter(([isBroken]) => isBroken).map(([, message]) => message);
}

/** What is allowed, as it always was, but is unlikely to be meant. `given` has the parameters by name. */
export function cautionsOf(given: Readonly<Record<string, unknown>>): string[] {
  const isSmall = (name: string): boolean => Number(given[name]) < LEAST_HARD_MB;
  const cautions = ["memory", "httpMemory"]
    .filter(isSmall)
    .map((name) => `${name} is under ${LEAST_HARD_MB} MB, so Lambda may kill a run before it can be reported.`);
  if ((given.jwtIssuer || given.jwtAudience) && given.auth !== "jwt")
    cautions.push("jwtIssuer and jwtAudience do nothing without auth=jwt. The API takes signed requests only.");
  return cautions;
}

/** A name near one of ours is a slip, which would leave its setting off in silence. Any other may be the user's own. */
function slipsAmong(names: readonly string[]): string[] {
  const known = [...Object.keys(schema.shape), ...PLAIN];
  return names
    .filter((name) => !known.includes(name) && didYouMean(name, known) !== "")
    .map((name) => `there is no parameter ${JSON.stringify(name)}${didYouMean(name, known)}`);
}

/** `names` are all that the user gave, ours or not. Throws with every problem. */
export function readParameters(given: Readonly<Record<string, unknown>>, names: readonly string[] = []): Parameters {
  const parsed = schema.safeParse(Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null)));
  const problems = [
    ...slipsAmong(names),
    ...(parsed.success
      ? conflictsOf(parsed.data)
      : parsed.error.issues.map(({ path, message }) => `${String(path[0])} ${message}`)),
  ];
  if (!parsed.success || problems.length > 0) throw new Error([...new Set(problems)].join("\n"));
  return parsed.data;
}

export function checkKeyRegion({ kmsKey }: Pick<Parameters, "kmsKey">, region: string): void {
  const keyRegion = kmsKey?.split(":")[3] ?? region;
  if (keyRegion !== region)
    throw new Error(`kmsKey is in ${keyRegion}, but S3 needs a key of the stack's region, ${region}`);
}

const BUCKET_NAME_LENGTH = 63;
const ACCOUNT_DIGITS = 12;

/** The stack's own bucket is named `<stack>-<account>-<region>`. */
export function checkStackName(stack: string, region: string): void {
  const most = BUCKET_NAME_LENGTH - `--${region}`.length - ACCOUNT_DIGITS;
  if (/^[a-z0-9-]+$/.test(stack) && stack.length <= most) return;
  throw new Error(
    `the stack's name, ${stack}, begins its bucket's name, so it may have at most ${most} lower-case letters, ` +
      "digits and hyphens. Choose another --stage.",
  );
}
