// Step Functions' StartExecution.
import type { Operation } from "./aws-server.ts";
import { readYaml } from "./service.ts";
import { type Definition, execute, type MachineHost } from "./state-machine.ts";

export const STATE_MACHINE_ARN = "arn:aws:states:us-east-1:000000000000:stateMachine:sluice-local-batch";

interface Execution {
  readonly input: string;
  /** Whether it succeeded. */
  readonly ended: Promise<boolean>;
  readonly abort: () => void;
  isRunning: boolean;
}

export class Executions {
  readonly #definition: Definition = readYaml("aws/batch.asl.yml");
  readonly #byName = new Map<string, Execution>();
  readonly #host: () => MachineHost;

  constructor(host: () => MachineHost) {
    this.#host = host;
  }

  /** As on AWS, a name can be given again only with the same input, and only while its execution runs. */
  readonly start: Operation = ({ name, input }: { name: string; input: string }) => {
    if (!/^[\w-]{1,80}$/.test(name)) return { __type: "InvalidName", message: name };
    const known = this.#byName.get(name);
    if (known && !(known.isRunning && known.input === input))
      return { __type: "ExecutionAlreadyExists", message: name };
    if (!known) {
      const { result, abort } = execute(this.#definition, JSON.parse(input), this.#host());
      const ended = result
        .then(() => true)
        .catch(() => false)
        .finally(() => (execution.isRunning = false));
      const execution: Execution = { input, ended, abort, isRunning: true };
      this.#byName.set(name, execution);
    }
    return {
      executionArn: `${STATE_MACHINE_ARN.replace("stateMachine", "execution")}:${name}`,
      startDate: Date.now() / 1000,
    };
  };

  /** Whether the execution succeeded, once it has ended. */
  async ended(name: string): Promise<boolean> {
    const execution = this.#byName.get(name);
    if (execution === undefined) throw new Error(`no execution ${name}`);
    return execution.ended;
  }

  abortAll(): void {
    for (const { abort, isRunning } of this.#byName.values()) if (isRunning) abort();
  }
}
