/** Maps the items in order, `limit` at a time. A throw starts no more, and is passed on once the rest have ended. */
export async function mapBounded<Item, Result>(
  items: readonly Item[],
  limit: number,
  work: (item: Item, index: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const errors: unknown[] = [];
  const queue = items.entries();
  const lane = async (): Promise<void> => {
    for (const [index, item] of queue) {
      if (errors.length > 0) return;
      results[index] = await work(item, index);
    }
  };
  const lanes = Array.from({ length: Math.min(limit, items.length) }, () => lane().catch((e) => errors.push(e)));
  await Promise.all(lanes);
  if (errors.length > 0) throw errors[0];
  return results;
}
