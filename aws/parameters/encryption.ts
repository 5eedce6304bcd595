// A customer's KMS key, for the bucket and for all else that the stack stores.
import { ofType, propertiesOf, setVariable, statementsOf, type Template } from "./template.ts";

/** By name: the machine refers to its role, so a reference to it would make a cycle. A map's runs add to the name. */
const MACHINE = "arn:${AWS::Partition}:states:${AWS::Region}:${AWS::AccountId}:stateMachine:${AWS::StackName}-batch*";

function allowEveryRole(template: Template, key: string, Condition: object): void {
  for (const role of ofType(template, "IAM::Role")) {
    statementsOf(role).push({
      Effect: "Allow",
      Action: ["kms:Decrypt", "kms:GenerateDataKey"],
      Resource: key,
      Condition,
    });
  }
}

/** What a role may reach through these is still set by its other statements. */
function through(...services: string[]): object {
  const hosts = services.map((service) => ({ "Fn::Sub": `${service}.\${AWS::Region}.amazonaws.com` }));
  return { StringEquals: { "kms:ViaService": hosts } };
}

/** Only the bucket holds cells. */
export function encryptBucket(template: Template, key: string): void {
  const byDefault = { SSEAlgorithm: "aws:kms", KMSMasterKeyID: key };
  propertiesOf(template, "Bucket").BucketEncryption = {
    ServerSideEncryptionConfiguration: [{ ServerSideEncryptionByDefault: byDefault, BucketKeyEnabled: true }],
  };
  setVariable(template, "SLUICE_KMS_KEY", key);
  allowEveryRole(template, key, through("s3"));
}

/** These hold files' names, counts and callers. AWS's services use them too, so the key's own policy must admit those. */
export function encryptTheRest(template: Template, key: string): void {
  for (const queue of ofType(template, "SQS::Queue"))
    Object.assign(queue, { SqsManagedSseEnabled: false, KmsMasterKeyId: key });
  for (const topic of ofType(template, "SNS::Topic")) topic.KmsMasterKeyId = key;
  for (const group of ofType(template, "Logs::LogGroup")) group.KmsKeyId = key;
  for (const machine of ofType(template, "StepFunctions::StateMachine")) {
    machine.EncryptionConfiguration = { Type: "CUSTOMER_MANAGED_KMS_KEY", KmsKeyId: key };
  }
  for (const lambda of ofType(template, "Lambda::Function")) lambda.KmsKeyArn = key;
  allowEveryRole(template, key, through("sqs", "sns", "lambda"));
  allowEveryRole(template, key, {
    StringLike: { "kms:EncryptionContext:aws:states:stateMachineArn": { "Fn::Sub": MACHINE } },
  });
}
