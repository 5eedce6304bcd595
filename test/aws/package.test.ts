// What `npm run package` makes: the CloudFormation, and the functions run from their zip.
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import * as sheetJs from "@e965/xlsx";
import validateMachine from "asl-validator";
import { unzipSync } from "fflate";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { ofType as resourcesOfType } from "../../aws/parameters/template.ts";
import { allRoutes } from "../../lib/http/routes/index.ts";
import { cloudLimits } from "../../lib/jobs/limits.ts";
import { readService, readYaml, ROOT } from "../../local/service.ts";
import { isAllowed, roles } from "../support/aws-iam.ts";
import { messageFor, refuse, useStack } from "../support/aws.ts";
import { entriesIn, OFFLINE, packaged, unmakeable } from "../support/package.ts";

const run = promisify(execFile);
const temp = mkdtempSync(join(tmpdir(), "sluice-package-"));
const local = useStack({ poll: false });

let template, resources;
beforeAll(async () => {
  [template] = await Promise.all([packaged(), run(process.execPath, ["scripts/package.ts"], { cwd: ROOT })]);
  resources = template.Resources;
});
afterAll(() => rmSync(temp, { recursive: true, force: true }));

const ofType = (type) => resourcesOfType(template, type);

describe("the template", () => {
  test("has the routes that the handler and the local stack serve, each authorized and throttled", async () => {
    const keys = (await allRoutes()).map(({ key }) => key).sort();
    expect(readService().routes.toSorted()).toEqual(keys);
    const declared = ofType("ApiGatewayV2::Route").map((route) => [route.RouteKey, route.AuthorizationType]);
    expect(Object.fromEntries(declared)).toEqual(Object.fromEntries(keys.map((key) => [key, "AWS_IAM"])));
    expect(ofType("ApiGatewayV2::Stage")[0].DefaultRouteSettings.ThrottlingRateLimit).toBe(50);
    expect(ofType("Lambda::Url")).toEqual([]);
  });

  test("gives each function its own role, the one that every test's calls are held to", () => {
    expect(ofType("IAM::Role")).toEqual(Object.values(roles).map(({ Properties }) => Properties));
    const functions = ofType("Lambda::Function");
    expect(functions).toHaveLength(5);
    for (const { Handler, Role, Runtime } of functions) {
      expect(Role["Fn::GetAtt"][0].toLowerCase()).toBe(Handler.replace(".handler", "role"));
      expect(Runtime).toBe("nodejs24.x");
    }
    expect(ofType("Logs::LogGroup").map((group) => group.RetentionInDays)).toEqual([30, 30, 30, 30, 30]);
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
      ["upload", "http", "schedule", "batch", "sweep", "stateMachine"].filter((caller) =>
        isAllowed(caller, { action, resource: `arn:aws:s3:::sluice-local/${key}` }),
      );
    // Only so that it can sign upload links.
    expect(whoMay("s3:PutObject", "inbox/a/b")).toEqual(["http"]);
    expect(whoMay("s3:PutObject", "data/a")).toEqual(["http"]);
    expect([...whoMay("s3:DeleteObject", "inbox/a/b"), ...whoMay("s3:DeleteObject", "data/a")]).toEqual([]);
    expect(ofType("Events::Rule").flatMap((rule) => rule.EventPattern?.source ?? [])).toEqual(["aws.states"]);
  });

  test("refers only to what exists, without a cycle or a null", () => {
    expect(unmakeable(template)).toEqual([]);
    expect(entriesIn(resources).filter(([, value]) => value === null)).toEqual([]);
  });

  test("has sound queues, from uploads through the sweep to dead letters", () => {
    const chain = { UploadQueue: "Upload", SweepQueue: "Sweep" };
    const next = Object.entries(chain).map(([queue, consumer]) => {
      const { VisibilityTimeout, RedrivePolicy } = resources[queue].Properties;
      expect(VisibilityTimeout).toBeGreaterThanOrEqual(6 * resources[`${consumer}LambdaFunction`].Properties.Timeout);
      expect(RedrivePolicy.maxReceiveCount).toBeGreaterThanOrEqual(5);
      const mapping = resources[`${consumer}EventSourceMappingSQS${queue}`].Properties;
      expect(mapping.FunctionResponseTypes).toEqual(["ReportBatchItemFailures"]);
      return RedrivePolicy.deadLetterTargetArn["Fn::GetAtt"][0];
    });
    expect(next).toEqual(["SweepQueue", "DeadLetterQueue"]);
  });

  test("has an alarm for each way in which work is lost or held up", () => {
    const alarms = ofType("CloudWatch::Alarm");
    const watched = entriesIn(alarms).flatMap(([, metric]) => {
      const target = metric?.Dimensions?.[0].Value;
      return target ? [`${metric.MetricName} of ${target.Ref ?? target["Fn::GetAtt"][0]}`] : [];
    });
    expect(watched).toEqual(
      expect.arrayContaining([
        "ApproximateNumberOfMessagesVisible of DeadLetterQueue",
        "ApproximateAgeOfOldestMessage of UploadQueue",
        "5xx of HttpApi",
        "Invocations of ScheduleLambdaFunction",
        ...["Failed", "TimedOut", "Aborted"].map((how) => `Executions${how} of BatchStateMachine`),
        ...["Upload", "Http", "Schedule", "Batch", "Sweep"].map((name) => `Throttles of ${name}LambdaFunction`),
      ]),
    );
    expect(resources.AbsentTickAlarm.Properties.TreatMissingData).toBe("breaching");
    for (const { AlarmActions } of alarms) expect(AlarmActions).toEqual([{ Ref: "AlarmTopic" }]);
  });

  test("has a private, encrypted, TLS-only, versioned bucket that outlives the stack", () => {
    const { DeletionPolicy, UpdateReplacePolicy, Properties: bucket } = resources.Bucket;
    expect([DeletionPolicy, UpdateReplacePolicy]).toEqual(["RetainExceptOnCreate", "Retain"]);
    expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
    expect(bucket).toMatchObject({ VersioningConfiguration: { Status: "Enabled" }, BucketEncryption: {} });
    const expiring = bucket.LifecycleConfiguration.Rules.filter((rule) => rule.ExpirationInDays);
    expect(expiring.map(({ Prefix }) => Prefix)).toEqual(["work/"]);
    const state = bucket.LifecycleConfiguration.Rules.find(({ Prefix }) => Prefix === "state/");
    expect(state.NoncurrentVersionExpiration).toEqual({ NoncurrentDays: 1 });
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
      // The reader for CSV drops fields and backslashes.
      expect(map.ItemReader.ReaderConfig.InputType).toBe("JSON");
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

  test("upload starts the threads that share a large file, and the one that reads an xls", async () => {
    // A thread that fails to start is only slower, so its script is loaded here too.
    const rows = 1_500_000;
    await local.recipe("count", { steps: [{ group: { aggregate: { n: "count(*)" } } }] });
    const key = "inbox/count/large.csv";
    const eTag = await local.put(key, `a,b\n${"12345,abcdef\n".repeat(rows)}`);
    await invoke("upload", { Records: [messageFor({ key, eTag, sequencer: "1" })] });
    expect(await local.text("outbox/count/large.csv/result.csv")).toBe(`n\n${rows}\n`);
    await run(process.execPath, ["helper-thread.mjs"], { cwd: [...unzipped.values()][0], env: {} });

    const book = sheetJs.utils.book_new(sheetJs.utils.aoa_to_sheet([["a"], [4]]));
    await upload("old.xls", sheetJs.write(book, { type: "buffer", bookType: "xls" }));
    expect((await local.json("outbox/double/old.xls/report.json")).rows).toMatchObject({ in: 1, out: 1 });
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

  test("http logs who called, and no more of a token than that", async () => {
    const callerFor = async (authorizer) =>
      (await invoke("http", { routeKey: "GET /recipes", requestContext: { authorizer } })).log[0];
    const userArn = "arn:aws:sts::123456789012:assumed-role/analyst/ada";
    expect(await callerFor({ iam: { userArn } })).toMatchObject({ status: 200, caller: { arn: userArn } });
    const claims = { sub: "ada", iss: "https://issuer.example", email: SECRET };
    expect((await callerFor({ jwt: { claims } })).caller).toEqual({ subject: "ada", issuer: claims.iss });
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
