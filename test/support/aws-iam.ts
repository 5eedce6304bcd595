// IAM for the local endpoint: what a request asks for, and whether its caller's role in aws/roles.yml allows that.
import { EXECUTIONS_ARN, STATE_MACHINE_ARN } from "../../local/executions.ts";
import { readYaml } from "../../local/service.ts";

const ACCOUNT = "us-east-1:000000000000";
const QUEUE_ARN = `arn:aws:sqs:${ACCOUNT}:uploads`;
const DEAD_LETTER_ARN = `arn:aws:sqs:${ACCOUNT}:dead-letters`;
export const TOPIC_ARN = `arn:aws:sns:${ACCOUNT}:failures`;

const VALUES = {
  "AWS::Partition": "aws",
  "AWS::Region": "us-east-1",
  "AWS::AccountId": "000000000000",
  "AWS::StackName": "sluice-local",
  "Bucket.Arn": "arn:aws:s3:::sluice-local",
  "UploadQueue.Arn": QUEUE_ARN,
  "DeadLetterQueue.Arn": DEAD_LETTER_ARN,
  BatchStateMachine: STATE_MACHINE_ARN,
};

const SERVICE_CALLS = {
  "AWSEvents.PutEvents": { action: "events:PutEvents", resource: `arn:aws:events:${ACCOUNT}:event-bus/default` },
  "AWSStepFunctions.StartExecution": { action: "states:StartExecution", resource: STATE_MACHINE_ARN },
  "AWSStepFunctions.StopExecution": { action: "states:StopExecution", resource: `${EXECUTIONS_ARN}:job` },
  "AmazonSQS.ChangeMessageVisibility": { action: "sqs:ChangeMessageVisibility", resource: QUEUE_ARN },
  "AmazonSQS.SendMessage": { action: "sqs:SendMessage", resource: DEAD_LETTER_ARN },
};

export const roles = readYaml("aws/roles.yml").Resources;

function resolved(value) {
  if (value["Fn::Sub"]) return value["Fn::Sub"].replace(/\$\{(.*?)\}/g, (_, name) => VALUES[name]);
  const name = value.Ref ?? value["Fn::GetAtt"]?.join(".");
  return name ? (VALUES[name] ?? name) : value;
}

/** `caller` is a function's name, or `stateMachine`. */
export function isAllowed(caller, { action, resource }, resources = roles) {
  const role = resources[`${caller[0].toUpperCase()}${caller.slice(1)}Role`];
  const patternOf = (arn) => new RegExp(`^${resolved(arn).split("*").map(RegExp.escape).join(".*")}$`, "s");
  return role.Properties.Policies[0].PolicyDocument.Statement.some(
    ({ Effect, Action, Resource }) =>
      Effect === "Allow" && Action.includes(action) && [Resource].flat().some((arn) => patternOf(arn).test(resource)),
  );
}

function s3Actions({ method, headers }, query, key) {
  if (key === "") return [method === "GET" && query.has("list-type") ? "ListBucket" : `${method} on the bucket`];
  const version = query.has("versionId") ? "Version" : "";
  if (method === "GET" || method === "HEAD") return [`GetObject${version}`];
  if (method === "DELETE") return [query.has("uploadId") ? "AbortMultipartUpload" : `DeleteObject${version}`];
  return headers["if-match"] ? ["PutObject", "GetObject"] : ["PutObject"];
}

/** Who signed a request, the key that it is about, and the permissions that it needs. */
export function callOf(request) {
  const [path, search] = request.url.split("?");
  const query = new URLSearchParams(search);
  const caller = /(\w+)\/\d{8}\//.exec(request.headers.authorization ?? query.get("X-Amz-Credential") ?? "")?.[1];
  const target = request.headers["x-amz-target"];
  // A call's queue and topic are in its body, which is not read here.
  const isRerun = target === "AmazonSQS.SendMessage" && caller === "http";
  if (isRerun) return { caller, query, needs: [{ action: "sqs:SendMessage", resource: QUEUE_ARN }] };
  const isPublish = /\/sns\/aws4_request/.test(request.headers.authorization ?? "");
  if (isPublish) return { caller, query, needs: [{ action: "sns:Publish", resource: TOPIC_ARN }] };
  if (target) return { caller, query, needs: [SERVICE_CALLS[target] ?? { action: target, resource: "" }] };
  const [, bucket, ...parts] = path.split("/");
  const key = decodeURIComponent(parts.join("/"));
  const resource = `arn:aws:s3:::${bucket}${key && `/${key}`}`;
  return {
    caller,
    query,
    key,
    needs: s3Actions(request, query, key).map((name) => ({ action: `s3:${name}`, resource })),
  };
}
