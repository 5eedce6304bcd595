// A bucket that the stack does not own. The stack changes nothing about it, and uses only one folder of it.
import { INBOX } from "../../lib/storage/keys.ts";
import { propertiesOf, setVariable, type Template } from "./template.ts";

/** Every reference to the stack's own bucket becomes one to this bucket, and every key moves under the prefix. */
function repointed<Part>(part: Part, bucket: string, prefix: string): Part {
  const arn = `arn:\${AWS::Partition}:s3:::${bucket}`;
  return JSON.parse(JSON.stringify(part), (_, value) => {
    if (value?.Ref === "Bucket") return bucket;
    if (value?.["Fn::GetAtt"]?.[0] === "Bucket") return { "Fn::Sub": arn };
    return typeof value === "string" ? value.replace("${Bucket.Arn}/", `${arn}/${prefix}`) : value;
  });
}

export function useExistingBucket(template: Template, bucket: string, prefix: string): void {
  delete template.Resources.Bucket;
  delete template.Resources.BucketPolicy;
  template.Resources = repointed(template.Resources, bucket, prefix);
  template.Outputs = repointed(template.Outputs, bucket, prefix);
  setVariable(template, "SLUICE_PREFIX", prefix);

  // CloudFormation cannot add a notification to a bucket that it does not own, but a rule needs no change to one.
  const queue = { "Fn::GetAtt": ["UploadQueue", "Arn"] };
  template.Resources.UploadRule = {
    Type: "AWS::Events::Rule",
    Properties: {
      EventPattern: {
        source: ["aws.s3"],
        "detail-type": ["Object Created"],
        detail: { bucket: { name: [bucket] }, object: { key: [{ prefix: prefix + INBOX }] } },
      },
      Targets: [{ Id: "uploads", Arn: queue }],
    },
  };
  const { Statement } = propertiesOf(template, "UploadQueuePolicy").PolicyDocument;
  Statement[0].Condition.ArnEquals["aws:SourceArn"] = { "Fn::Sub": `arn:\${AWS::Partition}:s3:::${bucket}` };
  Statement.push({
    Effect: "Allow",
    Principal: { Service: "events.amazonaws.com" },
    Action: "sqs:SendMessage",
    Resource: queue,
    Condition: { ArnEquals: { "aws:SourceArn": { "Fn::GetAtt": ["UploadRule", "Arn"] } } },
  });
}
