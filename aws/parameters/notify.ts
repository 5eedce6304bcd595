// Where a message about each failed run goes.
import { propertiesOf, statementsOf, type Template } from "./template.ts";

/** Those in which a run can end. */
const ANNOUNCERS = ["Upload", "Http", "Batch", "Sweep"];

function ownTopic(template: Template, email: string): object {
  template.Resources.NotifyTopic = {
    Type: "AWS::SNS::Topic",
    Properties: { Subscription: [{ Protocol: "email", Endpoint: email }] },
  };
  template.Outputs.NotifyTopicArn = { Value: { Ref: "NotifyTopic" } };
  return { Ref: "NotifyTopic" };
}

/** `address` is an email address, or the ARN of a topic that exists. */
export function notifyOfFailures(template: Template, address: string): void {
  const topic = address.startsWith("arn:") ? address : ownTopic(template, address);
  for (const name of ANNOUNCERS) {
    propertiesOf(template, `${name}LambdaFunction`).Environment.Variables.SLUICE_NOTIFY_TOPIC = topic;
    statementsOf(propertiesOf(template, `${name}Role`)).push({
      Effect: "Allow",
      Action: ["sns:Publish"],
      Resource: topic,
    });
  }
}
