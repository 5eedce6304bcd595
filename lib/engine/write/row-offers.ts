// A scan says here which of its rows can be copied from their file, and copy-rows.ts takes that up.
import type { CellLayout } from "../../formats/source.ts";
import type { Plan } from "../../table/plan/nodes.ts";
import type { Name, Sql } from "../../table/sql/fragment.ts";

/** What a scan has that can be copied. */
export interface Offer {
  readonly position: Name;
  /** The columns of cells, with their numbers. */
  readonly columns: ReadonlyMap<Sql, number>;
  /** The column of whole items. */
  readonly item?: Name;
  readonly layout: Pick<CellLayout, "has" | "rowBlocks">;
}

const offers = new WeakMap<Plan, Offer>();

export function offerRows(scan: Plan, offer: Offer): void {
  offers.set(scan, offer);
}

/** The offers of the scans from which each row of a plan has one row. */
export function offersIn(plan: Plan): Offer[] {
  if (plan.kind === "scan") return offers.has(plan) ? [offers.get(plan) as Offer] : [];
  if (plan.kind === "group" || plan.kind === "union") return [];
  if (plan.kind === "beside") return offersIn(plan.left);
  if (plan.kind !== "join") return offersIn(plan.input);
  return plan.how === "full" ? [] : offersIn(plan.how === "right" ? plan.right : plan.left);
}
