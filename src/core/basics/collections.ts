/** By code unit, so that no locale changes an order. */
export const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

const byKey = (a: { readonly key: string }, b: { readonly key: string }): number => compareText(a.key, b.key);

export function sortedBy<T>(items: Iterable<T>, key: (item: T) => string): T[] {
  const keyed: { item: T; key: string }[] = [];
  for (const item of items) keyed.push({ item, key: key(item) });
  return keyed.sort(byKey).map(({ item }) => item);
}

/** A map's values, in the order of their keys. */
export const inKeyOrder = <T>(map: ReadonlyMap<string, T>): T[] =>
  [...map.keys()].sort(compareText).map((key) => map.get(key) as T);

export function getOrCreate<K, V>(
  cache: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = cache.get(key);
  if (value === undefined) cache.set(key, (value = make()));
  return value;
}

export function groupBy<T, K>(items: Iterable<T>, key: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const name = key(item);
    if (!groups.get(name)?.push(item)) groups.set(name, [item]);
  }
  return groups;
}

/** `push(...items)` overflows the stack on a large fund's day. */
export function append<T>(list: T[], items: Iterable<T>): void {
  for (const item of items) list.push(item);
}

export function* inChunks<T>(items: Iterable<T>, size: number): Generator<T[]> {
  let chunk: T[] = [];
  for (const item of items) {
    if (chunk.push(item) < size) continue;
    yield chunk;
    chunk = [];
  }
  if (chunk.length > 0) yield chunk;
}

/** For a value that validation or the caller has made sure of. Its absence is a fault of ours. */
export function required<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`Expected ${what}, and found none`);
  return value;
}
