import { PublishCommand, SNSClient } from "@aws-sdk/client-sns";
import type { Connection, Services } from "../services.ts";

export function publisher(connection: Connection, TopicArn: string): NonNullable<Services["notify"]> {
  // SNS refuses a topic of any region but the client's.
  const region = TopicArn.split(":")[3];
  const client = new SNSClient({ ...connection, region });
  return async (Subject, Message) => {
    await client.send(new PublishCommand({ TopicArn, Subject, Message }));
  };
}
