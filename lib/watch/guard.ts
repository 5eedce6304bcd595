// The interface that watched work uses. supervisor.ts says how the watching is done.

/** Why a piece of work was ended from outside. */
export interface Stop {
  readonly code: string;
  readonly message: string;
  readonly durationMs: number;
}

export interface Guard {
  /**
   * Do work that a recipe controls. If it passes a limit its process is killed, and the whole request is served again
   * in a new one, where this call throws a `SluiceError` at once. So whatever comes before it must be safe to repeat,
   * and `label` must name the same work both times. Calls may nest, but not overlap.
   */
  run<Result>(label: string, work: () => Promise<Result>, deadline?: number): Promise<Result>;
  stopOf(label: string): Stop | undefined;
  /** Whether an earlier process began this request. */
  readonly isReplay: boolean;
}

/** For work that nothing watches. */
export const UNGUARDED: Guard = { run: (_, work) => work(), stopOf: () => undefined, isReplay: false };
