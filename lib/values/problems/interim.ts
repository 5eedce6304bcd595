// What keeps code working that still takes a problem for a string. Each export goes with its last such caller.

/** `Text`, for engine/read/collection.ts, which collects messages as strings. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type InterimText = any;
