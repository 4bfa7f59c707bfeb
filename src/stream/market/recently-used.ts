/** A cache in two generations. What is not used between two calls of `age` is dropped. */
export class RecentlyUsed<V> {
  private recent = new Map<string, V>();
  private older = new Map<string, V>();

  /** Those used since the last call of `age`. */
  get inUse(): ReadonlyMap<string, V> {
    return this.recent;
  }

  get(key: string): V | undefined {
    const recent = this.recent.get(key);
    if (recent !== undefined) return recent;
    const older = this.older.get(key);
    if (older !== undefined) this.recent.set(key, older);
    return older;
  }

  set(key: string, value: V): void {
    this.recent.set(key, value);
  }

  delete(key: string): void {
    this.recent.delete(key);
    this.older.delete(key);
  }

  age(): void {
    this.older = this.recent;
    this.recent = new Map();
  }

  clear(): void {
    this.older.clear();
    this.recent.clear();
  }
}
