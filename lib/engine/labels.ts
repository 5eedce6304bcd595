// Labels an error with the step that it belongs to. The first label stays.
import { isSystemFault, messageOf, SluiceError } from "../values/errors.ts";

const labelledErrors = new WeakSet<object>();

/** Give an error this step's label, unless it has been labelled already. */
export function labelled(label: string | undefined, error: unknown): unknown {
  if (labelledErrors.has(error as object) || isSystemFault(error)) return error;
  if (label === undefined && !(error instanceof SluiceError)) return error;
  const result =
    error instanceof SluiceError
      ? error.with({ step: label, isPrinted: false })
      : new SluiceError("step-failed", messageOf(error), { step: label, cause: error });
  labelledErrors.add(result);
  return result;
}

export function isLabelled(error: unknown): boolean {
  return labelledErrors.has(error as object);
}

/** Items are made lazily, while a later step pulls on them, so each maker's failures are labelled where they arise. */
export function* labelledItems<T>(
  label: string | undefined,
  make: () => Iterable<T>,
  tick: () => void,
  most = Infinity,
): Generator<T> {
  try {
    if (most <= 0) return;
    for (const item of make()) {
      tick();
      yield item;
      if (--most <= 0) return;
    }
  } catch (error) {
    throw labelled(label, error);
  }
}
