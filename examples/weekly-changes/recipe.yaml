description: Report each cell of a price list that changed since last week.
steps:
  - diff: { with: last-week.csv, by: sku, loose: true, ignore: exported, cells: true }
