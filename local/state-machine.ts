// Runs the deployed state machine in aws-local-stepfunctions. That has no Distributed Map, so each one's reader and
// writer become tasks on either side of an inline Map; every other state runs as it is written.
import { randomUUID } from "node:crypto";
import { StateMachine, type StateMachineDefinition } from "aws-local-stepfunctions";
import type { Bucket } from "../lib/storage/bucket.ts";
import { messageOf } from "../lib/values/errors.ts";

const STATE_BYTES = 256 * 1024;

interface S3Access {
  readonly Resource: string;
  readonly Parameters: Readonly<Record<string, string>>;
}

interface State {
  readonly Type: string;
  readonly ItemReader?: S3Access;
  readonly ResultWriter?: S3Access;
  readonly ItemProcessor?: Definition;
  readonly [field: string]: unknown;
}

export interface Definition {
  readonly StartAt: string;
  readonly TimeoutSeconds?: number;
  readonly States: Readonly<Record<string, State>>;
}

export interface MachineHost {
  /** Reached with the state machine's own rights. */
  readonly bucket: Bucket;
  readonly invoke: (input: never) => Promise<unknown>;
  /** In place of the waits between retries. */
  readonly retryMs?: number;
}

type TaskHandler = (input: never) => Promise<unknown>;

/** The states that stand for a Distributed Map. The items are kept out of the states around them. */
function inlined(name: string, map: State): Record<string, State> {
  const { ItemReader: reader, ResultWriter: writer, ResultPath, Next, Retry, Catch } = map;
  if (!reader || !writer) throw new Error(`${name} has no ItemReader or no ResultWriter`);
  const written = { "results.$": "$.items", ...writer.Parameters };
  return {
    [name]: { Type: "Task", ...reader, ResultPath: "$.items", Retry, Catch, Next: `${name} map` },
    [`${name} map`]: { ...map, ItemsPath: "$.items", ResultPath: "$.items", Next: `${name} writer` },
    [`${name} writer`]: { Type: "Task", ...writer, Parameters: written, ResultPath, Catch, Next: `${name} end` },
    [`${name} end`]: { Type: "Pass", Result: {}, ResultPath: "$.items", Next },
  };
}

function withinLimit<Value>(value: Value): Value {
  if (Buffer.byteLength(JSON.stringify(value)) > STATE_BYTES) throw new Error("States.DataLimitExceeded");
  return value;
}

/** For `.catch`. A map's reader and writer each have one error name, whatever S3 answered. */
function failAs(name: string): (cause: unknown) => never {
  return (cause) => {
    throw Object.assign(new Error(messageOf(cause), { cause }), { name });
  };
}

async function readItems(bucket: Bucket, key: string): Promise<unknown> {
  const found = await bucket.read(key);
  if (found === undefined) throw new Error(`there is no ${key}`);
  return JSON.parse(found.content.toString());
}

function handlersOf({ bucket, invoke }: MachineHost): Record<string, TaskHandler> {
  return {
    "${BatchFunction}": async (input) => withinLimit(await invoke(withinLimit(input))),
    "arn:aws:states:::s3:getObject": ({ Key }: { Key: string }) =>
      readItems(bucket, Key).catch(failAs("States.ItemReaderFailed")),
    "arn:aws:states:::s3:putObject": async ({ Prefix, results }: { Prefix: string; results: unknown[] }) => {
      const Key = `${Prefix}/${randomUUID()}/SUCCEEDED_0.json`;
      await bucket.write(Key, JSON.stringify(results), "application/json").catch(failAs("States.ResultWriterFailed"));
      return { ResultWriterDetails: { Bucket: bucket.name, Key } };
    },
  };
}

function withInner(states: [string, State][]): [string, State][] {
  return states.flatMap((named) => [named, ...withInner(Object.entries(named[1].ItemProcessor?.States ?? {}))]);
}

export function execute(
  definition: Definition,
  input: object,
  host: MachineHost,
): { result: Promise<unknown>; abort(): void } {
  const states = Object.entries(definition.States).flatMap(([name, state]) =>
    Object.entries(state.Type === "Map" ? inlined(name, state) : { [name]: state }),
  );
  const tasks = withInner(states).filter(([, state]) => state.Type === "Task");
  const handlers = handlersOf(host);
  const overrides = {
    taskResourceLocalHandlers: Object.fromEntries(tasks.map(([name, task]) => [name, handlers[String(task.Resource)]])),
    retryIntervalOverrides: Object.fromEntries(
      host.retryMs === undefined ? [] : tasks.map(([name]) => [name, host.retryMs]),
    ),
  };
  // The interpreter gives a task 60 seconds unless told otherwise; on AWS only the function's own timeout counts.
  const patient = JSON.stringify({ ...definition, States: Object.fromEntries(states) }, (_, value) =>
    value?.Type === "Task" ? { TimeoutSeconds: 900, ...value } : value,
  );
  const machine = new StateMachine(JSON.parse(patient) as StateMachineDefinition, {
    validationOptions: { noValidate: true },
  });
  return machine.run(input as never, { overrides: overrides as never });
}
