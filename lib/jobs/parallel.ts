import { cloudLimits } from "./limits.ts";

const SLICE = 1000;

/** Map with a bounded number of calls under way. After a failure it starts no more, and waits for those running. */
export async function mapParallel<Input, Output>(
  inputs: readonly Input[],
  work: (input: Input, index: number) => Promise<Output>,
  width: number = cloudLimits.parallelRequests,
): Promise<Output[]> {
  const outputs = new Array<Output>(inputs.length);
  const failures: unknown[] = [];
  let next = 0;
  const lane = async (): Promise<void> => {
    while (failures.length === 0 && next < inputs.length) {
      const index = next++;
      outputs[index] = await work(inputs[index] as Input, index);
    }
  };
  await Promise.all(Array.from({ length: width }, () => lane().catch((error: unknown) => failures.push(error))));
  if (failures.length > 0) throw failures[0];
  return outputs;
}

/** Load a value for each input and merge them in order. It holds a slice at a time, as all may not fit in memory. */
export async function mergeParallel<Input, Value>(
  inputs: readonly Input[],
  load: (input: Input) => Promise<Value | undefined>,
  merge: (a: Value, b: Value) => Value,
): Promise<Value | undefined> {
  let all: Value | undefined;
  for (let start = 0; start < inputs.length; start += SLICE) {
    for (const value of await mapParallel(inputs.slice(start, start + SLICE), load))
      if (value) all = all ? merge(all, value) : value;
  }
  return all;
}
