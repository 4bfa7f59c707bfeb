import type { Move } from '../core/ledger/register';
import { keyOf, SECTION_LETTERS, type FundStatus, type InvestorAccount } from '../engine/state/sections';
import { ARCHIVED, type LocalStore, type Writes } from '../engine/state/store';
import type { Kept } from './tables';

const STATUS = keyOf('status');

/** Funds' state, as the same bytes that the stream keeps. */
export class KeptFunds implements LocalStore {
  constructor(private readonly kept: Kept) {}

  read(fundId: string, keys: readonly string[]): Promise<unknown[]> {
    const { kept } = this;
    return Promise.resolve(
      keys.map((key) => (key === STATUS ? kept('statuses').get(fundId) : kept('state').get(fundId, key))),
    );
  }

  write(fundId: string, writes: Writes): void {
    for (const [key, value] of writes) {
      if (key === STATUS) this.kept('statuses').set([fundId], value as FundStatus);
      else if (value !== ARCHIVED) this.kept('state').set([fundId, key], value);
    }
  }

  investorIds(fundId: string): Promise<string[]> {
    const entries = this.kept('state').entries([fundId, SECTION_LETTERS.accounts]);
    return Promise.resolve(Array.from(entries, ({ key: [, name = ''] }) => name.slice(1)));
  }

  drop(fundId: string): void {
    for (const { key } of [...this.kept('state').entries([fundId, ''])]) this.kept('state').set(key, undefined);
    this.kept('statuses').set([fundId], undefined);
  }

  statuses(): FundStatus[] {
    return [...this.kept('statuses').values()];
  }

  accounts(fundId: string): [investorId: string, moves: readonly Move[]][] {
    return Array.from(
      this.kept('state').entries([fundId, SECTION_LETTERS.accounts]),
      ({ key: [, name = ''], value }) => [name.slice(1), (value() as InvestorAccount).moves],
    );
  }
}
