// Runs one job with Polars' lazy API: peer-polars <its folder> <job> <input> <customers> <output>
import { createRequire } from "node:module";

const [folder = "", name = "", input = "", customers = "", output = ""] = process.argv.slice(2);
// It is not a dependency, so it has no types here.
const pl = createRequire(import.meta.url)(folder);

// Left to itself, it would take the zeros off the zip codes. A sample of no rows makes every column text.
const orders = pl.scanCSV(input, { inferSchemaLength: 0 });
const qty = pl.col("qty").cast(pl.Int64);
const price = pl.col("price").cast(pl.Float64);

const QUERIES: Record<string, () => typeof orders> = {
  "filter + derive": () =>
    orders.filter(pl.col("status").eq(pl.lit("paid"))).withColumns(qty.mul(price).alias("total")),
  sort: () => orders.withColumns(price).sort(["price", "city"], [true, false]),
  distinct: () => orders.unique({ subset: ["customer"], keep: "first", maintainOrder: true }),
  group: () => orders.groupBy("city").agg(qty.sum().alias("qty_sum"), price.sum().alias("price_sum")),
  join: () => orders.join(pl.scanCSV(customers), { on: "customer" }),
};

const result = await QUERIES[name]?.().collect();
result.writeCSV(output);
