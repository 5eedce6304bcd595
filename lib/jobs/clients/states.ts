import {
  ExecutionAlreadyExists,
  ExecutionDoesNotExist,
  SFNClient,
  StartExecutionCommand,
  StopExecutionCommand,
} from "@aws-sdk/client-sfn";
import type { Connection, Services } from "../services.ts";

export function executionsOf(
  connection: Connection,
  stateMachineArn: string,
): Pick<Services, "startExecution" | "stopExecution"> {
  const client = new SFNClient(connection);
  return {
    async startExecution(id) {
      try {
        await client.send(new StartExecutionCommand({ stateMachineArn, name: id, input: JSON.stringify({ id }) }));
      } catch (error) {
        if (!(error instanceof ExecutionAlreadyExists)) throw error;
      }
    },
    async stopExecution(id, error) {
      const executionArn = `${stateMachineArn.replace(":stateMachine:", ":execution:")}:${id}`;
      try {
        await client.send(new StopExecutionCommand({ executionArn, error }));
      } catch (fault) {
        if (!(fault instanceof ExecutionDoesNotExist)) throw fault;
      }
    },
  };
}
