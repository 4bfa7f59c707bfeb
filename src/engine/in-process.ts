/** The engine with all its state in memory: what `run` is, and what `verify` repeats the stream's work with. */
import { remember, sortedBy } from '../core/basics/collections';
import type { Move } from '../core/dealing/register';
import { addEvents, noEvents, type Events, type Input } from '../core/events';
import { fundOf, publishRefusal, refusalOf, type Refusal } from '../core/intake/refusals';
import { ARCHIVED, Cabinet, keyOf, SHELF_LETTERS, type Store, type Writes } from './cabinet';
import { isMarketInput } from './market/access';
import { MarketInMemory } from './market/in-memory';
import type { Account, FundStatus } from './state';
import { hasMoreToDo, visit } from './visit';
import { DEFAULT_POLICY, type Arrival, type Policy } from './work';

type TriggerArrival = Extract<Arrival, { kind: 'triggers' }>;

export const unknownFund = ({ kind, record, where }: Input & { where: string }): Refusal => {
  const message = `There are no terms for fund "${fundOf(kind, record) ?? ''}". Add them, or correct the id.`;
  return refusalOf(kind, record, { code: 'unknown-fund', message }, where);
};

export class StoreInMemory implements Store {
  private readonly funds = new Map<string, Map<string, unknown>>();

  read(fundId: string, keys: readonly string[]): Promise<unknown[]> {
    const values = this.funds.get(fundId);
    return Promise.resolve(keys.map((key) => values?.get(key)));
  }

  write(fundId: string, writes: Writes): void {
    const values = remember(this.funds, fundId, () => new Map<string, unknown>());
    for (const [key, value] of writes) {
      if (value === undefined) values.delete(key);
      else if (value !== ARCHIVED) values.set(key, value);
    }
  }

  statuses(): FundStatus[] {
    return [...this.funds.values()].map((values) => values.get(keyOf('status')) as FundStatus);
  }

  accounts(fundId: string): [investorId: string, moves: readonly Move[]][] {
    const entries = [...(this.funds.get(fundId) ?? [])].filter(([key]) => key.startsWith(SHELF_LETTERS.accounts));
    return entries.map(([key, account]) => [key.slice(1), (account as Account).moves]);
  }
}

export class InProcessEngine {
  readonly store = new StoreInMemory();
  private readonly market = new MarketInMemory();
  private readonly inboxes = new Map<string, Arrival[]>();
  private readonly held = new Set<string>();

  constructor(
    private readonly publish: (events: Events) => void,
    public policy: Policy = DEFAULT_POLICY,
  ) {}

  /** Anything but a trigger. A fund's record waits until the fund is next visited. */
  receive(arrival: Arrival): void {
    if (arrival.kind !== 'refusal' && isMarketInput(arrival)) {
      const fault = this.market.learn(arrival);
      if (fault) this.reject(refusalOf(arrival.kind, arrival.record, fault, arrival.where));
      return;
    }
    if (arrival.kind === 'refusal') this.reject(arrival.refusal);
    const fundId = arrival.kind === 'refusal' ? arrival.refusal.fundId : fundOf(arrival.kind, arrival.record);
    if (fundId !== undefined) remember(this.inboxes, fundId, (): Arrival[] => []).push(arrival);
  }

  /** Answers the triggers, and tries the held days again. With `everyFund`, those with nothing to strike take their records too. */
  async answer(
    triggers: readonly TriggerArrival[],
    everyFund = false,
    onProgress?: (share: number) => void,
  ): Promise<void> {
    const named = triggers.map(({ record }) => record.fundId);
    const all = everyFund || named.includes(undefined) ? this.inboxes.keys() : [];
    const fundIds = new Set([...all, ...this.held, ...named.filter((id) => id !== undefined)]);
    for (const [index, fundId] of sortedBy(fundIds, String).entries()) {
      onProgress?.(index / fundIds.size);
      const own = triggers.filter(({ record }) => (record.fundId ?? fundId) === fundId);
      let status = await this.visitFund(fundId, own);
      if (!status)
        for (const trigger of own) if (trigger.record.fundId !== undefined) this.reject(unknownFund(trigger));
      while (status && hasMoreToDo(status)) status = await this.visitFund(fundId, []);
    }
  }

  /** One visit. Undefined if the fund has no terms. */
  async visitFund(fundId: string, triggers: readonly Arrival[]): Promise<FundStatus | undefined> {
    const cabinet = new Cabinet(fundId, this.store);
    const result = await visit(cabinet, [...(this.inboxes.get(fundId) ?? []), ...triggers], this.market, this.policy);
    if (!result) return undefined;
    this.inboxes.set(fundId, []);
    this.store.write(fundId, cabinet.writes);
    if (result.status.holds.length > 0) this.held.add(fundId);
    else this.held.delete(fundId);
    this.publish(result.events);
    return result.status;
  }

  reject(refusal: Refusal): void {
    const events = noEvents();
    publishRefusal(events, refusal);
    this.publish(events);
  }
}

/** A `publish` that keeps everything. */
export function collecting(): { events: Events; publish: (more: Events) => void } {
  const events = noEvents();
  return { events, publish: (more) => addEvents(events, more) };
}
