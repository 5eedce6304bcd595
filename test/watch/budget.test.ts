import { afterEach, expect, test, vi } from "vitest";
import { Budget } from "../../lib/engine/budget.ts";

const MB = 1024 ** 2;
afterEach(() => vi.restoreAllMocks());

test.each([512, 1769, 3008])("DuckDB and JavaScript share one budget of %i MB", (memoryMb) => {
  const budget = new Budget(memoryMb);
  expect(budget.heapBytesNow).toBe(budget.heapBytes);
  const withFullDatabase = process.memoryUsage.rss() + (budget.databaseMb + 60) * MB;
  vi.spyOn(process.memoryUsage, "rss").mockReturnValue(withFullDatabase);
  expect(100 + budget.databaseMb + budget.heapBytesNow / MB).toBeLessThan(memoryMb);
  expect(100 + budget.databaseMb + budget.heapBytes / MB).toBeGreaterThan(memoryMb);
});
