/** Like `map`, but each call ends before the next starts, so that queries and warnings keep their order. */
export async function mapSequentially<Each, Result>(
  all: readonly Each[],
  make: (each: Each) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const each of all) results.push(await make(each));
  return results;
}
