import { PublishCommand, SNSClient } from "@aws-sdk/client-sns";
import type { Connection, Services } from "../services.ts";

export function publisher(connection: Connection, TopicArn: string): NonNullable<Services["notify"]> {
  const client = new SNSClient(connection);
  return async (Subject, Message) => {
    await client.send(new PublishCommand({ TopicArn, Subject, Message }));
  };
}
