// Step Functions' StartExecution and StopExecution.
import { ExecutionAbortedError, ExecutionTimeoutError } from "aws-local-stepfunctions";
import type { Operation } from "./aws-server.ts";
import { readYaml } from "./service.ts";
import { type Definition, execute, type MachineHost } from "./state-machine.ts";

export const STATE_MACHINE_ARN = "arn:aws:states:us-east-1:000000000000:stateMachine:sluice-local-batch";
export const EXECUTIONS_ARN = STATE_MACHINE_ARN.replace("stateMachine", "execution");

/** The `detail` of the event that Step Functions sends when an execution ends. */
export interface Ending {
  readonly name: string;
  readonly status: "SUCCEEDED" | "FAILED" | "TIMED_OUT" | "ABORTED";
  readonly error?: string;
}

export interface ExecutionOptions {
  readonly host: () => MachineHost;
  readonly onEnd: (ending: Ending) => Promise<void>;
  /** In place of the state machine's `TimeoutSeconds`. */
  readonly timeoutSeconds?: number;
}

interface Execution {
  readonly input: string;
  /** Whether it succeeded. */
  readonly ended: Promise<boolean>;
  readonly abort: () => void;
  isRunning: boolean;
  /** The error that StopExecution gave. */
  stoppedWith?: string;
}

function endingOf(name: string, error: Error, stoppedWith?: string): Ending {
  if (error instanceof ExecutionAbortedError) return { name, status: "ABORTED", error: stoppedWith };
  if (error instanceof ExecutionTimeoutError) return { name, status: "TIMED_OUT" };
  return { name, status: "FAILED", error: (error.cause as Error | undefined)?.name };
}

export class Executions {
  readonly #definition: Definition = readYaml("aws/batch.asl.yml");
  readonly #byName = new Map<string, Execution>();
  readonly #options: ExecutionOptions;

  constructor(options: ExecutionOptions) {
    this.#options = options;
  }

  /** As on AWS, a name can be given again only with the same input, and only while its execution runs. */
  readonly start: Operation = ({ name, input }: { name: string; input: string }) => {
    if (!/^[\w-]{1,80}$/.test(name)) return { __type: "InvalidName", message: name };
    const known = this.#byName.get(name);
    if (known && !(known.isRunning && known.input === input))
      return { __type: "ExecutionAlreadyExists", message: name };
    if (!known) this.#byName.set(name, this.#execute(name, input));
    return {
      executionArn: `${EXECUTIONS_ARN}:${name}`,
      startDate: Date.now() / 1000,
    };
  };

  readonly stop: Operation = ({ executionArn, error }: { executionArn: string; error?: string }) => {
    const execution = this.#byName.get(executionArn.slice(`${EXECUTIONS_ARN}:`.length));
    if (execution === undefined) return { __type: "ExecutionDoesNotExist", message: executionArn };
    if (execution.isRunning) {
      execution.stoppedWith = error;
      execution.abort();
    }
    return { stopDate: Date.now() / 1000 };
  };

  /** Whether the execution succeeded, once it has ended. */
  async ended(name: string): Promise<boolean> {
    return this.#named(name).ended;
  }

  abort(name: string): void {
    this.#named(name).abort();
  }

  abortAll(): void {
    for (const { abort, isRunning } of this.#byName.values()) if (isRunning) abort();
  }

  #named(name: string): Execution {
    const execution = this.#byName.get(name);
    if (execution === undefined) throw new Error(`no execution ${name}`);
    return execution;
  }

  #execute(name: string, input: string): Execution {
    const { host, onEnd, timeoutSeconds = this.#definition.TimeoutSeconds } = this.#options;
    const definition = { ...this.#definition, TimeoutSeconds: timeoutSeconds };
    const { result, abort } = execute(definition, JSON.parse(input), host());
    const ended: Promise<boolean> = result
      .then((): Ending => ({ name, status: "SUCCEEDED" }))
      .catch((error: Error) => endingOf(name, error, execution.stoppedWith))
      .then(async (ending) => {
        execution.isRunning = false;
        await onEnd(ending);
        return ending.status === "SUCCEEDED";
      });
    const execution: Execution = { input, ended, abort, isRunning: true };
    return execution;
  }
}
