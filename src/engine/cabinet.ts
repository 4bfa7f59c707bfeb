import type { Shelves } from './state';

export type Shelf = keyof Shelves;

/** The one letter that a shelf's keys begin with. They are part of the stored format. */
export const SHELF_LETTERS: Readonly<Record<Shelf, string>> = {
  head: 'h',
  close: 'c',
  status: 'S',
  plan: 'P',
  openings: 'o',
  facts: 'f',
  days: 'd',
  revisions: 'r',
  portfolios: 'p',
  seen: 's',
  accounts: 'a',
  held: 'H',
  cut: 'C',
  places: 'L',
};

export const keyOf = (shelf: Shelf, name = ''): string => SHELF_LETTERS[shelf] + name;

/** In place of a value: it is seldom needed from now on, and a store may move it to where it is slow to read. */
export const ARCHIVED = Symbol('archived');

/** By key. `undefined` deletes. */
export type Writes = ReadonlyMap<string, unknown>;

/** Where funds' state is kept: in memory for a book, in Redis for the stream. */
export interface Store {
  read(fundId: string, keys: readonly string[]): Promise<unknown[]>;
}

/** A store or a market could not answer. It says nothing about the fund. */
export class Outage extends Error {}

/** One fund's state while it is worked on: what has been fetched from the store, and what is to go back. */
export class Cabinet {
  readonly writes = new Map<string, unknown>();
  private readonly fetched = new Map<string, unknown>();

  constructor(
    readonly fundId: string,
    private readonly store: Store,
    private readonly original?: Cabinet,
  ) {}

  /** A copy whose writes can be thrown away, or kept with `adopt`. */
  draft(): Cabinet {
    const read: Store['read'] = async (_, keys) => {
      await this.fetchKeys(keys);
      return keys.map((key) => this.valueOf(key));
    };
    return new Cabinet(this.fundId, { read }, this);
  }

  adopt(draft: Cabinet): void {
    for (const [key, value] of draft.writes) {
      // A value that is only now being written cannot be archived in the same breath.
      if (value !== ARCHIVED || !this.writes.has(key)) this.writes.set(key, value);
    }
  }

  /** Names must be fetched before they are read, many at once. */
  fetch(shelf: Shelf, names: Iterable<string> = ['']): Promise<void> {
    return this.fetchKeys(Array.from(names, (name) => keyOf(shelf, name)));
  }

  async fetchKeys(keys: readonly string[]): Promise<void> {
    const wanted = keys.filter((key) => !this.fetched.has(key) && !this.isWritten(key));
    if (wanted.length === 0) return;
    const values = await this.store.read(this.fundId, wanted);
    wanted.forEach((key, index) => this.fetched.set(key, values[index]));
  }

  get<S extends Shelf>(shelf: S, name = ''): Shelves[S] | undefined {
    return this.valueOf(keyOf(shelf, name)) as Shelves[S] | undefined;
  }

  async load<S extends Shelf>(shelf: S, name = ''): Promise<Shelves[S] | undefined> {
    await this.fetch(shelf, [name]);
    return this.get(shelf, name);
  }

  /** As `load`, but does not hold on to the value: for going through more than fits in memory. */
  async glance<S extends Shelf>(shelf: S, name: string): Promise<Shelves[S] | undefined> {
    const key = keyOf(shelf, name);
    if (this.isWritten(key) || this.fetched.has(key)) return this.get(shelf, name);
    if (this.original) return this.original.glance(shelf, name);
    return (await this.store.read(this.fundId, [key]))[0] as Shelves[S] | undefined;
  }

  set<S extends Shelf>(shelf: S, name: string, value: Shelves[S] | undefined): void {
    this.writes.set(keyOf(shelf, name), value);
  }

  archive(shelf: 'facts' | 'openings', name = ''): void {
    this.writes.set(keyOf(shelf, name), ARCHIVED);
  }

  private isWritten(key: string): boolean {
    const value = this.writes.get(key);
    return value === undefined ? this.writes.has(key) : value !== ARCHIVED;
  }

  private valueOf(key: string): unknown {
    if (this.isWritten(key)) return this.writes.get(key);
    const value = this.fetched.get(key);
    if (value === undefined && !this.fetched.has(key)) throw new Error(`"${key}" was read before it was fetched`);
    return value;
  }
}
