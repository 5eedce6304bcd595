// How the data is kept.
import { ofType, propertiesOf, setVariable, statementsOf, type Template } from "./template.ts";

/** Only the bucket holds cells. Queues, logs and events hold keys and counts. */
export function encryptWith(template: Template, key: string): void {
  const byDefault = { SSEAlgorithm: "aws:kms", KMSMasterKeyID: key };
  propertiesOf(template, "Bucket").BucketEncryption = {
    ServerSideEncryptionConfiguration: [{ ServerSideEncryptionByDefault: byDefault, BucketKeyEnabled: true }],
  };
  setVariable(template, "SLUICE_KMS_KEY", key);
  for (const role of ofType(template, "IAM::Role")) {
    statementsOf(role).push({
      Effect: "Allow",
      Action: ["kms:Decrypt", "kms:GenerateDataKey"],
      Resource: key,
      Condition: { StringEquals: { "kms:ViaService": { "Fn::Sub": "s3.${AWS::Region}.amazonaws.com" } } },
    });
  }
}

export function expireResults(template: Template, days: number): void {
  for (const folder of ["outbox", "jobs", "runs"]) {
    propertiesOf(template, "Bucket").LifecycleConfiguration.Rules.push({
      Id: folder,
      Status: "Enabled",
      Prefix: `${folder}/`,
      ExpirationInDays: days,
      // Expiry only hides an object in a versioned bucket.
      NoncurrentVersionExpiration: { NoncurrentDays: 1 },
    });
  }
}
