// Each parameter in the template that `serverless package` writes, and a stack that runs under an existing bucket.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { zipSync } from "fflate";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { widthsFor } from "../../aws/parameters/capacity.ts";
import { cautionsOf, checkKeyRegion, checkStackName, readParameters } from "../../aws/parameters/schema.ts";
import { ofType } from "../../aws/parameters/template.ts";
import SluicePlugin from "../../aws/plugin.ts";
import { Bucket } from "../../lib/storage/bucket.ts";
import { connectionFor } from "../../local/functions.ts";
import { close, listen } from "../../local/loopback.ts";
import { releases } from "../compat/releases.ts";
import { isAllowed } from "../support/aws-iam.ts";
import { download, useStack } from "../support/aws.ts";
import { entriesIn, packaged, unmakeable } from "../support/package.ts";

const KEY = "arn:aws:kms:us-east-1:123456789012:key/1234abcd";
const BOUNDARY = "arn:aws:iam::123456789012:policy/boundary";
const ORIGINS = ["https://app.example", "http://localhost:5173"];
const PREFIX = "teams/sluice/";

let company, guest;
beforeAll(async () => {
  [company, guest] = await Promise.all([
    packaged({
      kmsKey: KEY,
      kmsScope: "all",
      permissionsBoundary: BOUNDARY,
      resultDays: 90,
      notify: "ops@example.com",
      architecture: "arm64",
      httpMemory: 2048,
      batchWidth: 50,
      concurrency: 7,
      partMb: 100,
      reservedHttp: 5,
      reservedUpload: 7,
      reservedBatch: 100,
      reservedSchedule: 1,
      corsOrigins: ORIGINS.join(),
      auth: "jwt",
      jwtIssuer: "https://issuer.example",
      jwtAudience: "sluice,console",
      jwtReadScope: "sluice/read",
      jwtRunScope: "sluice/run",
      jwtEditScope: "sluice/edit",
    }),
    packaged({ bucket: "sluice-local", prefix: "teams/sluice", kmsKey: KEY, accountConcurrency: 10 }),
  ]);
});

const widthsIn = ({ Resources }) => ({
  uploads: Resources.UploadEventSourceMappingSQSUploadQueue.Properties.ScalingConfig.MaximumConcurrency,
  maps: Object.values(Resources.BatchStateMachine.Properties.Definition.States).flatMap(
    (state) => state.MaxConcurrency ?? [],
  ),
});

test("every template can be made", () => {
  for (const template of [company, guest]) {
    expect(unmakeable(template)).toEqual([]);
    expect(entriesIn(template).filter(([, value]) => value === null)).toEqual([]);
  }
});

test("kmsKey is the bucket's default, and every role and function may use it", () => {
  expect(JSON.stringify(company.Resources.Bucket.Properties.BucketEncryption)).toContain(
    `{"SSEAlgorithm":"aws:kms","KMSMasterKeyID":"${KEY}"}`,
  );
  for (const caller of ["upload", "http", "schedule", "batch", "sweep", "stateMachine"]) {
    for (const action of ["kms:Decrypt", "kms:GenerateDataKey"]) {
      expect(isAllowed(caller, { action, resource: KEY }, company.Resources), caller).toBe(true);
    }
  }
  for (const { Environment } of ofType(company, "Lambda::Function")) {
    expect(Environment.Variables.SLUICE_KMS_KEY).toBe(KEY);
  }
});

test("kmsScope=all puts the key on all else that stores anything, and the default on none of it", () => {
  const keysIn = (template) => [
    ...ofType(template, "SQS::Queue").map((queue) => !queue.SqsManagedSseEnabled && queue.KmsMasterKeyId),
    ...ofType(template, "SNS::Topic").map((topic) => topic.KmsMasterKeyId),
    ...ofType(template, "Logs::LogGroup").map((group) => group.KmsKeyId),
    ...ofType(template, "Lambda::Function").map((lambda) => lambda.KmsKeyArn),
    ...ofType(template, "StepFunctions::StateMachine").map((machine) => machine.EncryptionConfiguration?.KmsKeyId),
  ];
  expect(keysIn(company)).toEqual(Array(3 + 2 + 5 + 5 + 1).fill(KEY));
  expect(keysIn(guest)).not.toContain(KEY);
  for (const { Policies } of ofType(company, "IAM::Role")) {
    const uses = Policies[0].PolicyDocument.Statement.filter(({ Resource }) => Resource === KEY);
    const conditions = uses.map(({ Condition }) => JSON.stringify(Condition));
    expect(conditions).toEqual(
      [/"s3\./, /"sqs\..*"sns\./, /stateMachineArn/].map((each) => expect.stringMatching(each)),
    );
  }
});

test("permissionsBoundary is on every role", () => {
  expect(ofType(company, "IAM::Role").map((role) => role.PermissionsBoundary)).toEqual(Array(6).fill(BOUNDARY));
});

test("resultDays expires results, and no input, recipe or state", () => {
  const expiring = company.Resources.Bucket.Properties.LifecycleConfiguration.Rules.filter(
    (rule) => rule.ExpirationInDays,
  );
  expect(Object.fromEntries(expiring.map((rule) => [rule.Prefix, rule.ExpirationInDays]))).toEqual({
    "work/": 7,
    "outbox/": 90,
    "jobs/": 90,
    "runs/": 90,
  });
});

test("architecture, the widths and reserved concurrency reach the functions", () => {
  const functions = ofType(company, "Lambda::Function");
  expect(functions.flatMap((each) => each.Architectures)).toEqual(Array(5).fill("arm64"));
  expect(functions.map((each) => [each.Handler.split(".")[0], each.ReservedConcurrentExecutions])).toEqual([
    ["upload", 7],
    ["http", 5],
    ["schedule", 1],
    ["batch", 100],
    ["sweep", undefined],
  ]);
  expect(company.Resources.HttpLambdaFunction.Properties.MemorySize).toBe(2048);
  expect(widthsIn(company)).toEqual({ uploads: 7, maps: [50, 50, 50, 50] });
});

test("partMb reaches the functions that cut files, and is left out by default", () => {
  const variablesOf = ({ Resources }, name) => Resources[`${name}LambdaFunction`].Properties.Environment.Variables;
  for (const name of ["Upload", "Batch"]) {
    expect(variablesOf(company, name).SLUICE_PART_MB).toBe("100");
    expect(variablesOf(guest, name)).not.toHaveProperty("SLUICE_PART_MB");
  }
});

test("in an account of 10, uploads and a job leave room for the API and the ticks", () => {
  expect(widthsIn(guest)).toEqual({ uploads: 3, maps: [3, 3, 3, 3] });
  for (let accountConcurrency = 7; accountConcurrency < 60; accountConcurrency++) {
    for (const batchWidth of [1, 20, 500]) {
      const { uploads, batch } = widthsFor({ concurrency: 20, batchWidth, accountConcurrency });
      expect(uploads + batch).toBe(Math.min(20 + batchWidth, accountConcurrency - 4));
    }
  }
});

test("corsOrigins reach the API and the bucket", () => {
  const api = company.Resources.HttpApi.Properties.CorsConfiguration;
  expect(api.AllowOrigins).toEqual(ORIGINS);
  expect(api.AllowMethods.toSorted()).toEqual(["DELETE", "GET", "POST", "PUT"]);
  expect(api.ExposeHeaders).toContain("sluice-status");
  expect(company.Resources.Bucket.Properties.CorsConfiguration.CorsRules).toMatchObject([{ AllowedOrigins: ORIGINS }]);
});

test("notify subscribes an address to a topic, to which each function that ends a run may publish", () => {
  const { NotifyTopic, ScheduleLambdaFunction } = company.Resources;
  expect(NotifyTopic.Properties.Subscription).toEqual([{ Protocol: "email", Endpoint: "ops@example.com" }]);
  for (const name of ["Upload", "Http", "Batch", "Sweep"]) {
    const { Variables } = company.Resources[`${name}LambdaFunction`].Properties.Environment;
    expect(Variables.SLUICE_NOTIFY_TOPIC).toEqual({ Ref: "NotifyTopic" });
    expect(isAllowed(name, { action: "sns:Publish", resource: "NotifyTopic" }, company.Resources)).toBe(true);
  }
  expect(JSON.stringify([ScheduleLambdaFunction, guest])).not.toMatch(/notify/i);
});

test("with JWT every route needs one scope, which parts reading, running and editing", () => {
  const routes = ofType(company, "ApiGatewayV2::Route");
  for (const route of routes) {
    expect(route).toMatchObject({ AuthorizationType: "JWT", AuthorizationScopes: [expect.any(String)] });
  }
  expect(Object.fromEntries(routes.map((route) => [route.RouteKey, route.AuthorizationScopes[0]]))).toMatchObject({
    "GET /runs": "sluice/read",
    "POST /reruns": "sluice/run",
    "DELETE /jobs/{id}": "sluice/run",
    "GET /data/{path+}": "sluice/edit",
    "POST /data/{path+}": "sluice/edit",
    "DELETE /smoke/{id}": "sluice/edit",
    "GET /recipes/{name}": "sluice/read",
    "GET /jobs/{id}": "sluice/read",
    "POST /check": "sluice/read",
    "POST /transform": "sluice/run",
    "POST /recipes/{name}/run": "sluice/run",
    "POST /uploads": "sluice/run",
    "POST /jobs": "sluice/run",
    "PUT /recipes/{name}": "sluice/edit",
    "DELETE /recipes/{name}": "sluice/edit",
  });
  expect(ofType(company, "ApiGatewayV2::Authorizer")[0].JwtConfiguration).toEqual({
    Issuer: "https://issuer.example",
    Audience: ["sluice", "console"],
  });
});

/** From CloudFormation's reference: the properties whose change replaces a resource. */
const REPLACING = {
  "AWS::S3::Bucket": ["BucketName"],
  "AWS::S3::BucketPolicy": ["Bucket"],
  "AWS::SQS::Queue": ["QueueName", "FifoQueue"],
  "AWS::SNS::Topic": ["TopicName", "FifoTopic"],
  "AWS::Logs::LogGroup": ["LogGroupName"],
  "AWS::StepFunctions::StateMachine": ["StateMachineName", "StateMachineType"],
  "AWS::Lambda::Function": ["FunctionName", "PackageType"],
  "AWS::Lambda::EventSourceMapping": ["EventSourceArn"],
  "AWS::IAM::Role": ["RoleName", "Path"],
  "AWS::ApiGatewayV2::Api": ["ProtocolType"],
  "AWS::ApiGatewayV2::Stage": ["ApiId", "StageName"],
};

test.each(releases)("a stack deployed from $commit updates in place, with every parameter set", ({ template }) => {
  for (const [id, { Type, Properties }] of Object.entries(template.Resources)) {
    expect(company.Resources[id]?.Type, id).toBe(Type);
    for (const name of REPLACING[Type] ?? []) {
      expect(company.Resources[id].Properties?.[name], `${id}.${name}`).toEqual(Properties?.[name]);
    }
  }
});

test.each([
  [{ prefix: "a/" }, /prefix needs bucket/],
  [{ bucket: "data" }, /bucket needs prefix/],
  [{ bucket: "s3://data", prefix: "a" }, /bucket must be a bucket's name/],
  [{ bucket: "data", prefix: "a/*" }, /prefix must be a folder/],
  [{ bucket: "data", prefix: "a/../b" }, /prefix must be a folder/],
  [{ bucket: "data", prefix: "a", resultDays: 9 }, /resultDays cannot be set/],
  [{ kmsKey: "alias/data" }, /kmsKey must be a key's ARN/],
  [{ batchWidth: "0" }, /batchWidth must be a whole number from 1/],
  [{ resultDays: "a week" }, /resultDays must be a whole number/],
  [{ architecture: "arm" }, /x86_64 or arm64/],
  [{ corsOrigins: "https://a.example/" }, /with no path/],
  [{ jwtReadScope: "r", jwtRunScope: "x", jwtEditScope: "w" }, /scopes need auth=jwt/],
  [{ auth: "jwt", jwtReadScope: "r" }, /give all of/],
  [{ reservedUpload: 5 }, /at least concurrency \(20\)/],
  [{ kmsScope: "all" }, /kmsScope needs kmsKey/],
  [{ kmskey: KEY }, /did you mean "kmsKey"/],
])("%j is refused", (wrong, message) => {
  const given = { auth: "iam", concurrency: 20, batchWidth: 20, architecture: "x86_64", ...wrong };
  expect(() => readParameters(given, Object.keys(wrong))).toThrow(message);
});

test("a stage that cannot name a bucket is refused when it is packaged", async () => {
  await expect(packaged({}, ["--stage=Prod"])).rejects.toMatchObject({ stdout: expect.stringContaining("lower-case") });
  const longest = "s".repeat(63 - "-123456789012-ap-southeast-2".length);
  checkStackName(longest, "ap-southeast-2");
  expect(() => checkStackName(`${longest}s`, "ap-southeast-2")).toThrow(`at most ${longest.length}`);
});

test("a key of another region is refused", () => {
  expect(() => checkKeyRegion({ kmsKey: KEY }, "eu-west-1")).toThrow("kmsKey is in us-east-1");
});

test("deploy asks for the account's quota, and refuses a zip of another architecture", async () => {
  const lambda = createServer((_, response) => response.end('{"AccountLimit":{"ConcurrentExecutions":10}}'));
  const endpoint = `http://127.0.0.1:${await listen(lambda, 0)}`;
  const serviceDir = mkdtempSync(join(tmpdir(), "sluice-plugin-"));
  onTestFinished(() => (rmSync(serviceDir, { recursive: true }), close(lambda)));
  writeFileSync(join(serviceDir, "old.zip"), zipSync({ "duckdb.node": new Uint8Array(20).fill(62) }));
  const provider = {
    naming: { getStackName: () => "sluice-dev" },
    getRegion: () => "us-east-1",
    getAwsSdkV3Config: async () => ({ ...connectionFor(endpoint, "local") }),
  };
  const warnings = [];
  const deploy = (architecture) => {
    const parameters = { auth: "iam", concurrency: 20, batchWidth: 20, architecture, artifact: "old.zip" };
    const service = { custom: { parameters }, package: {} };
    const serverless = {
      service,
      serviceDir,
      classes: { Error },
      processedInput: { commands: ["deploy"] },
      getProvider: () => provider,
    };
    return new SluicePlugin(serverless, {}, { log: { warning: (text) => warnings.push(text) } }).hooks[
      "before:package:cleanup"
    ]();
  };
  await deploy("x86_64");
  expect(warnings).toEqual([expect.stringContaining("concurrency is 3 and batchWidth is 3")]);
  await expect(deploy("arm64")).rejects.toThrow("not packaged for the architecture arm64");
});

describe("in an existing bucket", () => {
  const local = useStack({ prefix: PREFIX, resources: () => guest.Resources });

  test("the stack owns no bucket but its deployment's, and its roles reach nothing outside the prefix", () => {
    expect(Object.keys(guest.Resources).filter((id) => id.startsWith("Bucket"))).toEqual([]);
    expect(guest.Outputs.BucketName.Value).toBe("sluice-local");
    const objects = entriesIn(ofType(guest, "IAM::Role")).filter(([, value]) => /:s3:::.*\//.test(String(value)));
    expect(objects.length).toBeGreaterThan(20);
    for (const [, arn] of objects) expect(arn).toContain(`:::sluice-local/${PREFIX}`);
    for (const { Environment } of ofType(guest, "Lambda::Function")) {
      expect(Environment.Variables).toMatchObject({ SLUICE_BUCKET: "sluice-local", SLUICE_PREFIX: PREFIX });
    }
    expect(guest.Resources.UploadRule.Properties.EventPattern.detail.object.key).toEqual([
      { prefix: `${PREFIX}inbox/` },
    ]);
  });

  test("uploads, jobs and schedules run under those roles, and events give whole keys", async () => {
    await local.recipe("vet", { steps: ["vet"], schedule: { cron: "0 6 1 1 *", from: "data/", onlyNew: true } });
    const { url, key, outbox } = (await local.call("POST", "/uploads", { recipe: "vet", path: "a.json" })).body;
    expect(new URL(url).pathname).toBe(`/sluice-local/${key}`);
    await local.upload("vet/a.json", "[1]");
    expect(JSON.parse(await download((await local.call("GET", outbox)).body.links.result))).toEqual([1]);
    expect(local.events[0]).toMatchObject({ source: key, resultKey: `${PREFIX}outbox/vet/a.json/result.json` });

    await local.put("data/b.json", "[2]");
    expect((await local.job({ recipe: "vet", source: "data/" })).files).toMatchObject([{ path: "b.json" }]);
    expect((await local.job({ recipe: "vet", source: "data/", mode: "combined" })).status).toBe("ok");
    const [slot] = await local.tick(new Date("2099-01-01T06:00Z"));
    expect(await local.executions.ended(slot)).toBe(true);
    const everything = await new Bucket(local.bucket.client, local.bucket.name).list("");
    expect(everything.filter((object) => !object.key.startsWith(PREFIX))).toEqual([]);
  });

  test("EventBridge's form of an upload is run, with its key as it stands", async () => {
    const whole = new Bucket(local.bucket.client, local.bucket.name);
    await local.upload("vet/a+b %41.json", "[3]");
    for (const { key } of await local.bucket.list("outbox/vet/a+b")) await local.bucket.remove(key);
    const { key, etag } = await whole.head(`${PREFIX}inbox/vet/a+b %41.json`);
    const detail = { bucket: { name: whole.name }, object: { key, etag, sequencer: "F".repeat(24) } };
    const Records = [{ messageId: "1", body: JSON.stringify({ "detail-type": "Object Created", detail }) }];
    expect(await local.invoke("upload", { Records })).toEqual({ batchItemFailures: [] });
    expect(await local.json("outbox/vet/a+b %41.json/result.json")).toEqual([3]);
  });

  test("with a KMS key, what Sluice writes names it", async () => {
    const bucket = new Bucket(local.bucket.client, local.bucket.name, { kmsKey: KEY });
    const seen = [];
    const note = (next) => (args) => (seen.push(args.request.headers), next(args));
    bucket.client.middlewareStack.add(note, { step: "finalizeRequest", name: "note" });
    await bucket.write("elsewhere", "x", "text/plain");
    bucket.client.middlewareStack.remove("note");
    expect(seen).toMatchObject([{ "x-amz-server-side-encryption-aws-kms-key-id": KEY }]);
  });
});

test.each([
  [{ auth: "iam", memory: 3008, httpMemory: 256, jwtIssuer: null }, []],
  [{ auth: "jwt", memory: "128", httpMemory: 1769, jwtIssuer: "https://id.example/" }, ["memory is under 256 MB"]],
  [{ auth: "iam", memory: 3008, httpMemory: 1769, jwtAudience: "a" }, ["do nothing without auth=jwt"]],
])("%j is allowed, with the cautions %j", (given, words) => {
  expect(cautionsOf(given)).toEqual(words.map((each) => expect.stringContaining(each)));
});
