// lib/watch makes memory and time hard limits.
//
// Native code cannot be interrupted, nor a thread's memory taken back, so the work runs in a process that can be killed.
// The supervisor knows nothing of that work, and so loads next to nothing. When it has killed a worker it starts another
// and sends the same request, with the label of the work that was stopped and why. The new worker comes to that work,
// gets the error in its place, and reports it as it would any other.
import { outOfMemory, pastDeadline } from "./allowance.ts";
import { Child, type Death, type Section, type WorkerSpec } from "./child.ts";
import type { Stop } from "./guard.ts";

/** A worker that keeps more than this between requests is replaced, as freed memory is seldom given back. */
const KEPT = { mb: 200, share: 0.1 };

/** Work that began with this much more than a new worker holds is not blamed for running out. */
const INHERITED_MB = 64;

export interface SupervisorOptions extends WorkerSpec {
  /** Whether guarded work can be done twice. It cannot when it reads a pipe. */
  readonly isRepeatable: boolean;
}

/** Serves one request at a time. */
export class Supervisor {
  readonly #options: SupervisorOptions;
  #child: Child;
  #isClosed = false;

  constructor(options: SupervisorOptions) {
    this.#options = options;
    this.#child = new Child(options);
  }

  async ready(): Promise<void> {
    await this.#child.ready;
  }

  async serve<Reply>(request: unknown): Promise<Reply> {
    const stops = new Map<string, Stop>();
    /** The work that has had its second chance; undefined stands for whatever lies outside a guard. */
    const excused = new Set<string | undefined>();
    for (let isReplay = false; ; isReplay = true) {
      if (this.#isClosed) throw new Error("the worker has been stopped");
      if (!this.#child.isAlive) this.#child = new Child(this.#options);
      const ending = await this.#child.serve({ request, stops: [...stops], isReplay });
      if (ending.kind !== "death") {
        await this.#replaceIfSwollen();
        if (ending.kind === "reply") return ending.value as Reply;
        throw Object.assign(new Error(ending.message), { name: ending.name });
      }
      const { section } = ending;
      if (!excused.has(section?.label) && this.#mayBeInnocent(ending)) excused.add(section?.label);
      else if (section) stops.set(section.label, { ...this.#errorFor(ending), durationMs: Date.now() - section.began });
      else throw new Error(this.#errorFor(ending).message);
    }
  }

  /** Let an idle worker exit by itself. */
  release(): Promise<void> {
    this.#isClosed = true;
    return this.#child.release();
  }

  kill(): Promise<void> {
    this.#isClosed = true;
    return this.#child.kill();
  }

  /** Work may have been killed by someone else, or for memory that earlier work left behind. */
  #mayBeInnocent({ cause, section }: Death): boolean {
    if (!this.#options.isRepeatable) return false;
    if (section === undefined) return true;
    const hasInherited = section.residentMb > this.#child.freshMb + INHERITED_MB;
    return (cause === "unknown" || (cause === "memory" && hasInherited)) && hasTimeToRepeat(section);
  }

  #errorFor({ cause, how }: Death): Pick<Stop, "code" | "message"> {
    if (cause === "unknown")
      return { code: "crashed", message: `the run's process died (${how}). Its log may say why.` };
    const { code, message } = cause === "time" ? pastDeadline() : outOfMemory(this.#options.memoryMb);
    return { code, message };
  }

  async #replaceIfSwollen(): Promise<void> {
    const { isRepeatable, memoryMb } = this.#options;
    if (!isRepeatable || this.#child.residentMb <= KEPT.mb + KEPT.share * memoryMb) return;
    await this.#child.kill();
    if (!this.#isClosed) this.#child = new Child(this.#options);
  }
}

function hasTimeToRepeat({ began, deadline }: Section): boolean {
  return deadline - Date.now() > 2 * (Date.now() - began);
}
