import { getOrCreate, inChunks } from '../../core/basics/collections';
import { LargeMap } from '../../core/basics/large-map';
import type { UnitChange } from '../../core/ledger/class-actions';
import type { TermsHistory } from '../../core/model/terms';
import {
  keyOf,
  type Pending,
  type PriceErrors,
  type Progress,
  type Section,
  SECTION_LETTERS,
  type Sections,
} from './sections';
import { ARCHIVED, type Store } from './store';
import { OLD_HEAD_KEY, type OldHead, upgradeHead } from './upgrade';

/** The sections that all work on a fund needs. */
const ALWAYS_FETCHED: readonly Section[] = [
  'terms',
  'opening',
  'progress',
  'pending',
  'errors',
  'setAside',
  'status',
  'confirms',
  'unitChanges',
  'breaches',
  'voided',
  'plans',
];

export const NOTHING_PENDING: Readonly<Pending> = {
  triggers: [],
  refused: new Map(),
  late: new Map(),
  orders: new Map(),
  acceptances: [],
  reported: [],
  awaitsPrices: false,
  misdated: [],
};

const KEYS_AT_ONCE = 4000;

/** These sections have a value for each investor or record. Others may be changed in place, and so cannot be packed. */
const isOneOfMany = (key: string): boolean =>
  key.startsWith(SECTION_LETTERS.accounts) || key.startsWith(SECTION_LETTERS.ids);

/** One fund's state while it is worked on: what has been fetched from the store, and what is to be written back. */
export class FundState {
  readonly writes = new LargeMap<unknown>(isOneOfMany);

  private constructor(
    readonly fundId: string,
    private readonly store: Store,
    private readonly fetched: LargeMap<unknown>,
    /** Of a draft, the state that it was made from. */
    readonly original?: FundState,
  ) {}

  /** `more` are fetched in the same call to the store. */
  static async open(fundId: string, store: Store, more: readonly Section[] = []): Promise<FundState> {
    const state = new FundState(fundId, store, new LargeMap(isOneOfMany));
    await state.fetchKeys([OLD_HEAD_KEY, ...[...ALWAYS_FETCHED, ...more].map((section) => keyOf(section))]);
    const old = state.fetched.get(OLD_HEAD_KEY) as OldHead | undefined;
    for (const [key, value] of old ? upgradeHead(old) : []) state.writes.set(key, value);
    return state;
  }

  get history(): TermsHistory {
    return this.get('terms') ?? [];
  }

  get progress(): Progress {
    return this.get('progress') ?? { earlyDates: [] };
  }

  get errors(): PriceErrors {
    return this.get('errors') ?? { epoch: 0, closed: [] };
  }

  get unitChanges(): readonly UnitChange[] {
    return this.get('unitChanges') ?? [];
  }

  get pending(): Readonly<Pending> {
    return this.get('pending') ?? NOTHING_PENDING;
  }

  update<S extends 'progress' | 'errors'>(section: S, changes: Partial<Sections[S]>): void {
    this.writes.set(keyOf(section), { ...this[section], ...changes });
  }

  /** `pending`, to change in place. It is copied the first time, so that a draft's changes are its own. */
  editPending(): Pending {
    return getOrCreate(this.writes, keyOf('pending'), () => {
      const { refused, late, orders, confirmed, ...lists } = this.pending;
      return {
        ...lists,
        refused: new Map(refused),
        late: new Map(late),
        orders: new Map(orders),
        confirmed: confirmed && new Map(confirmed),
      };
    }) as Pending;
  }

  /** The same for a section that is one map. It must have been fetched. */
  editMap<S extends 'confirms' | 'pastPrices'>(section: S): Sections[S] {
    return getOrCreate(this.writes, keyOf(section), () => new Map<string, unknown>(this.get(section))) as Sections[S];
  }

  /** A copy whose writes can be thrown away, or kept with `adopt`. */
  draft(): FundState {
    return new FundState(this.fundId, this.store, this.fetched, this);
  }

  adopt(draft: FundState): void {
    // A value is archived only once an earlier transaction has stored it.
    this.writes.setAll(draft.writes, (key, value) => value !== ARCHIVED || !this.writes.has(key));
  }

  /** Names must be fetched before they are read, many at once. */
  fetch(section: Section, names: Iterable<string> = ['']): Promise<void> {
    return this.fetchKeys([...names].map((name) => keyOf(section, name)));
  }

  get<S extends Section>(section: S, name = ''): Sections[S] | undefined {
    const key = keyOf(section, name);
    const values = this.writerOf(key)?.writes ?? this.fetched;
    if (!values.has(key)) throw new Error(`"${key}" was read before it was fetched`);
    return values.get(key) as Sections[S] | undefined;
  }

  async load<S extends Section>(section: S, name = ''): Promise<Sections[S] | undefined> {
    await this.fetch(section, [name]);
    return this.get(section, name);
  }

  /** As `load`, but does not keep the values: for going through more than fits in memory. */
  async readOnce<S extends Section>(section: S, names: readonly string[]): Promise<(Sections[S] | undefined)[]> {
    const wanted = names.map((name) => keyOf(section, name)).filter((key) => !this.isAtHand(key));
    const values = wanted.length > 0 ? await this.store.read(this.fundId, wanted) : [];
    const read = new Map(wanted.map((key, index) => [key, values[index] as Sections[S] | undefined]));
    return names.map((name) =>
      read.has(keyOf(section, name)) ? read.get(keyOf(section, name)) : this.get(section, name),
    );
  }

  /** All who have an account, stored or not yet. */
  async investorIds(): Promise<Set<string>> {
    const investorIds = new Set(await (this.original?.investorIds() ?? this.store.investorIds(this.fundId)));
    for (const investorId of this.namesWritten('accounts')) investorIds.add(investorId);
    return investorIds;
  }

  /** Those that this state, and not an original of it, has set or deleted. */
  namesWritten(section: Section): string[] {
    return this.writes
      .keys()
      .filter((key) => key.startsWith(SECTION_LETTERS[section]))
      .map((key) => key.slice(1));
  }

  set<S extends Section>(section: S, name: string, value: Sections[S] | undefined): void {
    this.writes.set(keyOf(section, name), value);
  }

  /** Takes a value for the stored one, without writing it. */
  assume<S extends Section>(section: S, name: string, value: Sections[S] | undefined): void {
    const key = keyOf(section, name);
    (this.writerOf(key)?.writes ?? this.fetched).set(key, value);
  }

  archive(section: 'facts' | 'settlements' | 'openingRows', name = ''): void {
    this.writes.set(keyOf(section, name), ARCHIVED);
  }

  private async fetchKeys(keys: readonly string[]): Promise<void> {
    const wanted = keys.filter((key) => !this.isAtHand(key));
    for (const some of inChunks(wanted, KEYS_AT_ONCE)) {
      const values = await this.store.read(this.fundId, some);
      some.forEach((key, index) => this.fetched.set(key, values[index]));
    }
  }

  private isAtHand(key: string): boolean {
    return this.fetched.has(key) || this.writerOf(key) !== undefined;
  }

  /** This state or an original of it, if one has set or deleted the key. */
  private writerOf(key: string): FundState | undefined {
    const isWritten = this.writes.has(key) && (isOneOfMany(key) || this.writes.get(key) !== ARCHIVED);
    return isWritten ? this : this.original?.writerOf(key);
  }
}
