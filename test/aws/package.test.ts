// What `npm run package` makes: the CloudFormation, and the functions run from their zip.
import { execFile } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import validateMachine from "asl-validator";
import { unzipSync } from "fflate";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { routes } from "../../lib/http/routes/index.ts";
import { cloudLimits } from "../../lib/jobs/limits.ts";
import { readService, readYaml, ROOT } from "../../local/service.ts";
import { isAllowed, roles } from "../support/aws-iam.ts";
import { messageFor, refuse, useStack } from "../support/aws.ts";

const run = promisify(execFile);
const temp = mkdtempSync(join(tmpdir(), "sluice-package-"));
const OFFLINE = { AWS_EC2_METADATA_DISABLED: "true", AWS_REGION: "us-east-1", AWS_SECRET_ACCESS_KEY: "local" };
const local = useStack({ poll: false });

/** Packages in a copy of the configuration, so that two can run at once and the checkout's .serverless is left be. */
async function packaged(name, ...params) {
  const cwd = join(temp, name);
  for (const path of ["serverless.yml", "aws"]) cpSync(join(ROOT, path), join(cwd, path), { recursive: true });
  symlinkSync(join(ROOT, ".build"), join(cwd, ".build"));
  const env = { ...OFFLINE, HOME: temp, AWS_ACCESS_KEY_ID: "local", AWS_ENDPOINT_URL: local.s3Url };
  const args = [join(ROOT, "node_modules/.bin/serverless"), "package", ...params.map((param) => `--param=${param}`)];
  await run(process.execPath, args, { cwd, env });
  return JSON.parse(readFileSync(join(cwd, ".serverless/cloudformation-template-update-stack.json"), "utf8")).Resources;
}

let resources, withJwt;
beforeAll(async () => {
  await run(process.execPath, ["scripts/package.ts"], { cwd: ROOT });
  const jwt = ["auth=jwt", "jwtIssuer=https://issuer.example", "jwtAudience=sluice"];
  [resources, withJwt] = await Promise.all([packaged("iam"), packaged("jwt", ...jwt)]);
});
afterAll(() => rmSync(temp, { recursive: true, force: true }));

const ofType = (type, among = resources) =>
  Object.values(among).flatMap(({ Type, Properties }) => (Type === `AWS::${type}` ? [Properties] : []));

/** Every value in a tree, with the name that it stands under. */
function entriesIn(tree) {
  const entries = Object.entries(tree);
  for (const [, value] of entries) if (value instanceof Object) entries.push(...Object.entries(value));
  return entries;
}

describe("the template", () => {
  test("has the routes that the handler and the local stack serve, each authorized and throttled", () => {
    const keys = routes.map(({ key }) => key).sort();
    expect(readService().routes.toSorted()).toEqual(keys);
    for (const [among, type] of [
      [resources, "AWS_IAM"],
      [withJwt, "JWT"],
    ]) {
      const declared = ofType("ApiGatewayV2::Route", among).map((route) => [route.RouteKey, route.AuthorizationType]);
      expect(Object.fromEntries(declared)).toEqual(Object.fromEntries(keys.map((key) => [key, type])));
      expect(ofType("ApiGatewayV2::Stage", among)[0].DefaultRouteSettings.ThrottlingRateLimit).toBe(50);
    }
    expect(ofType("ApiGatewayV2::Authorizer", withJwt)[0].JwtConfiguration).toEqual({
      Issuer: "https://issuer.example",
      Audience: ["sluice"],
    });
    expect(ofType("Lambda::Url")).toEqual([]);
  });

  test("gives each function its own role, the one that every test's calls are held to", () => {
    expect(ofType("IAM::Role")).toEqual(Object.values(roles).map(({ Properties }) => Properties));
    const functions = ofType("Lambda::Function");
    expect(functions).toHaveLength(4);
    for (const { Handler, Role, Runtime } of functions) {
      expect(Role["Fn::GetAtt"][0].toLowerCase()).toBe(Handler.replace(".handler", "role"));
      expect(Runtime).toBe("nodejs24.x");
    }
    expect(ofType("Logs::LogGroup").map((group) => group.RetentionInDays)).toEqual([30, 30, 30, 30]);
  });

  test("allows no wildcard action, resource or principal", () => {
    const allowing = entriesIn(resources).flatMap(([, value]) => (value?.Effect === "Allow" ? [value] : []));
    expect(allowing.length).toBeGreaterThan(20);
    for (const { Action, Resource, Principal, NotAction } of allowing) {
      expect([Action].flat().join()).not.toContain("*");
      expect([Resource, Principal, Principal?.AWS].flat()).not.toContain("*");
      expect(NotAction).toBeUndefined();
    }
  });

  test("lets no output trigger an input, and no function delete one", () => {
    const { QueueConfigurations, ...others } = resources.Bucket.Properties.NotificationConfiguration;
    expect(others).toEqual({});
    expect(QueueConfigurations.map(({ Filter }) => Filter.S3Key.Rules)).toEqual([
      [{ Name: "prefix", Value: "inbox/" }],
    ]);
    const whoMay = (action, key) =>
      ["upload", "http", "schedule", "batch", "stateMachine"].filter((caller) =>
        isAllowed(caller, { action, resource: `arn:aws:s3:::sluice-local/${key}` }),
      );
    // Only so that it can sign upload links.
    expect(whoMay("s3:PutObject", "inbox/a/b")).toEqual(["http"]);
    expect(whoMay("s3:PutObject", "data/a")).toEqual([]);
    expect([...whoMay("s3:DeleteObject", "inbox/a/b"), ...whoMay("s3:DeleteObject", "data/a")]).toEqual([]);
    expect(ofType("Events::Rule").map((rule) => rule.EventPattern)).toEqual([undefined]);
  });

  test("refers only to what exists, without a cycle or a null", () => {
    const needsOf = (resource) =>
      entriesIn(resource).flatMap(([name, value]) => {
        if (name === "Ref" || name === "DependsOn") return value;
        if (name === "Fn::GetAtt") return value[0];
        if (name !== "Fn::Sub") return [];
        const [text, own = {}] = [value].flat();
        return [...text.matchAll(/\$\{([\w:]+)/g)].map((match) => match[1]).filter((found) => !(found in own));
      });
    const waiting = new Map(Object.entries(resources).map(([name, resource]) => [name, needsOf(resource)]));
    const made = new Set();
    for (let before = -1; made.size > before;) {
      before = made.size;
      for (const [name, needs] of waiting) {
        if (needs.every((need) => need.startsWith("AWS::") || made.has(need))) made.add(name);
      }
    }
    expect([...waiting.keys()].filter((name) => !made.has(name))).toEqual([]);
    expect(entriesIn(resources).filter(([, value]) => value === null)).toEqual([]);
  });

  test("has a sound queue, with dead letters and an alarm", () => {
    const { VisibilityTimeout, RedrivePolicy } = resources.UploadQueue.Properties;
    expect(VisibilityTimeout).toBeGreaterThanOrEqual(6 * resources.UploadLambdaFunction.Properties.Timeout);
    expect(RedrivePolicy.maxReceiveCount).toBeGreaterThanOrEqual(5);
    expect(ofType("Lambda::EventSourceMapping")).toMatchObject([
      { FunctionResponseTypes: ["ReportBatchItemFailures"] },
    ]);
    const watched = resources.DeadLetterAlarm.Properties.Dimensions[0].Value["Fn::GetAtt"][0];
    expect(watched).toBe(RedrivePolicy.deadLetterTargetArn["Fn::GetAtt"][0]);
  });

  test("has a private, encrypted, TLS-only, versioned bucket that outlives the stack", () => {
    const { DeletionPolicy, UpdateReplacePolicy, Properties: bucket } = resources.Bucket;
    expect([DeletionPolicy, UpdateReplacePolicy]).toEqual(["Retain", "Retain"]);
    expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
    expect(bucket).toMatchObject({ VersioningConfiguration: { Status: "Enabled" }, BucketEncryption: {} });
    const expiring = bucket.LifecycleConfiguration.Rules.filter((rule) => rule.ExpirationInDays);
    expect(expiring.map(({ Prefix }) => Prefix)).toEqual(["work/"]);
    expect(resources.BucketPolicy.Properties.PolicyDocument.Statement).toMatchObject([
      { Effect: "Deny", Condition: { Bool: { "aws:SecureTransport": "false" } } },
    ]);
  });

  test("deploys the state machine that the tests run, which is valid and bounded", () => {
    const { Definition, DefinitionSubstitutions } = resources.BatchStateMachine.Properties;
    expect(Definition).toEqual(readYaml("aws/batch.asl.yml"));
    expect(Definition.TimeoutSeconds).toBe(cloudLimits.jobSeconds);
    const values = { BatchFunction: "arn:aws:lambda:us-east-1:123456789012:function:batch", Bucket: "bucket" };
    expect(Object.keys(DefinitionSubstitutions)).toEqual(Object.keys(values));
    const filled = JSON.parse(JSON.stringify(Definition).replace(/\$\{(\w+)\}/g, (_, name) => values[name]));
    expect(validateMachine(filled).errors).toEqual([]);
    for (const map of Object.values(Definition.States).filter(({ Type }) => Type === "Map")) {
      expect(map).toMatchObject({ MaxConcurrency: 20, ItemProcessor: { ProcessorConfig: { Mode: "DISTRIBUTED" } } });
    }
  });
});

describe.runIf(process.platform === "linux" && process.arch === "x64")("unzipped outside the checkout", () => {
  const RUNTIME = `
    const [file, event] = process.argv.slice(1);
    const context = { awsRequestId: "request-1", getRemainingTimeInMillis: () => 60000 };
    const { handler } = await import(file);
    console.log(JSON.stringify(await handler(JSON.parse(event), context)));`;
  const SECRET = "hunter2-cell";
  const unzipped = new Map();

  /** Gives the reply and the log's records. The flags turn off what Lambda's Node has turned off. */
  async function invoke(name, event) {
    const { Code, Environment } = ofType("Lambda::Function").find(({ Handler }) => Handler === `${name}.handler`);
    const zip = basename(Code.S3Key);
    if (!unzipped.has(zip)) {
      unzipped.set(zip, mkdtempSync(join(temp, "task-")));
      const files = unzipSync(readFileSync(join(ROOT, ".build", zip)));
      for (const [path, content] of Object.entries(files)) writeFileSync(join(unzipped.get(zip), path), content);
    }
    // Only the variables that the template gives this function.
    const locally = { ...local.environment, POWERTOOLS_SERVICE_NAME: "sluice", HOME: temp };
    const given = Object.entries(Environment.Variables).map(([key, value]) => [key, locally[key] ?? value]);
    const env = { ...Object.fromEntries(given), ...OFFLINE, AWS_ACCESS_KEY_ID: name, AWS_ENDPOINT_URL: local.s3Url };
    const flags = ["--no-experimental-require-module", "--no-experimental-detect-module", "--input-type=module"];
    const args = [...flags, "-e", RUNTIME, `./${name}.mjs`, JSON.stringify(event)];
    const { stdout, stderr } = await run(process.execPath, args, { cwd: unzipped.get(zip), env });
    const lines = (stderr + stdout).trimEnd().split("\n");
    const reply = JSON.parse(lines.pop());
    expect(lines.join()).not.toContain(SECRET);
    return { reply, log: lines.map((line) => JSON.parse(line)) };
  }

  beforeAll(() => local.recipe("double", { steps: [{ derive: { b: "a * 2" } }] }));

  async function upload(name, content) {
    const key = `inbox/double/${name}`;
    return invoke("upload", { Records: [messageFor({ key, eTag: await local.put(key, content), sequencer: "1" })] });
  }

  test("upload runs DuckDB, and logs and counts the run", async () => {
    const { reply, log } = await upload("x.csv", "a,c\n1.5,x\n");
    expect(reply).toEqual({ batchItemFailures: [] });
    expect(await local.text("outbox/double/x.csv/result.csv")).toMatch(/^a,c,b\n1.5,x,3(\.0)?\n$/);
    expect(log).toMatchObject([
      { message: "run finished", function_request_id: "request-1", run: { status: "ok" } },
      { _aws: { CloudWatchMetrics: [{ Namespace: "Sluice" }] }, Runs: 1, RowsIn: 1 },
    ]);
  });

  test("a cell that the report quotes is in no log and no event", async () => {
    const { log } = await upload("bad.csv", `a,c\n1,x\n2,x\n${SECRET},x\n`);
    expect(await local.text("outbox/double/bad.csv/report.json")).toContain(SECRET);
    expect(log[0].run.status).toBe("failed");
    expect(JSON.stringify(local.events)).not.toContain(SECRET);
  });

  test("upload reports a passing fault and brings its retry forward", async () => {
    const actions = [];
    local.fault = ({ key, needs }, ...http) => {
      actions.push(needs[0].action);
      return key === "inbox/double/y.csv" && refuse(...http, 400, "Broken");
    };
    const { reply } = await upload("y.csv", "a,c\n1,x\n");
    local.fault = undefined;
    expect(reply.batchItemFailures).toHaveLength(1);
    expect(actions).toContain("sqs:ChangeMessageVisibility");
  });

  test("http runs DuckDB and signs links", async () => {
    const post = async (path, body) =>
      JSON.parse((await invoke("http", { routeKey: `POST ${path}`, body: JSON.stringify(body) })).reply.body);
    expect((await post("/transform", { recipe: "double", data: [{ a: 2 }] })).result).toEqual([{ a: 2, b: 4 }]);
    expect((await post("/uploads", { recipe: "double", path: "z.csv" })).url).toContain("X-Amz-Signature=");
  });

  test("schedule starts a job, and batch runs a file of it", async () => {
    await local.put("data/nightly/x.json", "[2,1]");
    await local.recipe("nightly", { steps: ["sort"], schedule: { cron: "0 6 * * *", from: "data/nightly/" } });
    const id = "nightly-20990101T0600Z";
    expect((await invoke("schedule", { time: "2099-01-01T06:01:00Z" })).reply).toEqual({ started: [id] });
    await local.executions.ended(id);
    await invoke("batch", { task: "runFile", id, file: { index: 0, key: "data/nightly/x.json", path: "again" } });
    expect(await local.json(`jobs/${id}/files/again/result.json`)).toEqual([1, 2]);
  });
});
