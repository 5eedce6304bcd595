// The pairs of entries that may be one thing, with their scores.
import { IntList } from "./int-list.ts";
import type { Scorer } from "./scoring/score.ts";
import { KEPT, type Search } from "./search/candidates.ts";

/** Scores are kept to so many steps between 0 and 1. */
export const STEPS = 1000;

/** Scored pairs of entries, best first. In each, `a` is the lower entry. */
export interface Links {
  readonly a: Int32Array;
  readonly b: Int32Array;
  /** From 0 to `STEPS`. */
  readonly steps: Uint16Array;
  /** 1 where a word of one is mistyped or cut short in the other. */
  readonly slips: Uint8Array;
}

/** Score each entry's candidates, and keep the pairs that reach `least`. */
export function scoreLinks(partners: Int32Array, scorer: Scorer, least: number, search: Search): Links {
  const hasPartner = (entry: number, partner: number): boolean => {
    for (let slot = entry * KEPT; slot < (entry + 1) * KEPT; slot++) if (partners[slot] === partner) return true;
    return false;
  };

  const slotsByStep = Array.from({ length: STEPS + 1 }, () => new IntList());
  const slips = new Uint8Array(partners.length);
  partners.forEach((partner, slot) => {
    const entry = Math.floor(slot / KEPT);
    const isScoredAlready = partner >= 0 && partner < entry && hasPartner(partner, entry);
    if (partner < 0 || isScoredAlready) return;
    search.tick?.();
    const step = Math.round(scorer.score(entry, partner) * STEPS);
    slips[slot] = Number(scorer.hasSlip);
    if (step > 0 && step / STEPS >= least) slotsByStep[step]!.push(slot);
  });

  const count = slotsByStep.reduce((sum, slots) => sum + slots.length, 0);
  const links = {
    a: new Int32Array(count),
    b: new Int32Array(count),
    steps: new Uint16Array(count),
    slips: new Uint8Array(count),
  };
  let link = 0;
  for (let step = STEPS; step > 0; step--) {
    for (const slot of slotsByStep[step]!.view()) {
      const entry = Math.floor(slot / KEPT);
      links.a[link] = Math.min(entry, partners[slot]!);
      links.b[link] = Math.max(entry, partners[slot]!);
      links.slips[link] = slips[slot]!;
      links.steps[link++] = step;
    }
  }
  return links;
}

/** How many of the links reach a threshold. */
export function countReaching({ steps }: Links, threshold: number): number {
  const firstBelow = steps.findIndex((step) => step / STEPS < threshold);
  return firstBelow < 0 ? steps.length : firstBelow;
}
