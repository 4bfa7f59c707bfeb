import { append, getOrCreate } from '../core/basics/collections';
import { noEvents, type Events } from '../core/model/events';
import { fundOf, refusalOf, rejectionsOf, type Refusal } from '../core/model/refusals';
import { OUTPUT_KINDS } from '../records/schemas';
import { drive, dueFunds, isForAllFunds, unfinishedAmong, type FundHost } from './driver';
import { DEFAULT_POLICY, type Arrival, type Policy, type TriggerArrival } from './intake/arrivals';
import { isMarketInput } from './market/access';
import { MarketInMemory } from './market/in-memory';
import { processFund } from './process-fund';
import { FundState } from './state/fund-state';
import type { FundStatus } from './state/sections';
import { StoreInMemory } from './state/store';

/** The engine with all its state in memory: what `run` is, and what `verify` repeats the stream's work with. */
export class InProcessEngine implements FundHost {
  readonly store = new StoreInMemory();
  private readonly market = new MarketInMemory();
  private readonly inboxes = new Map<string, Arrival[]>();

  constructor(
    private readonly publish: (events: Events) => void,
    public policy: Policy = DEFAULT_POLICY,
  ) {}

  /** Anything but a trigger. A fund's record waits until the fund is next processed. */
  receive(arrival: Arrival): void {
    if (arrival.kind !== 'refusal' && isMarketInput(arrival)) {
      const fault = this.market.add(arrival);
      if (fault) this.reject([refusalOf(arrival.kind, arrival.record, fault, arrival.where)]);
      return;
    }
    if (arrival.kind === 'refusal') this.reject([arrival.refusal]);
    const fundId = arrival.kind === 'refusal' ? arrival.refusal.fundId : fundOf(arrival.kind, arrival.record);
    if (fundId !== undefined) getOrCreate(this.inboxes, fundId, (): Arrival[] => []).push(arrival);
  }

  /** Answers the triggers, and tries the held days again. With `everyFund`, those with nothing to strike take their records too. */
  async answer(
    triggers: readonly TriggerArrival[],
    everyFund = false,
    onProgress?: (share: number) => void,
  ): Promise<void> {
    const all = everyFund || triggers.some(isForAllFunds) ? this.inboxes.keys() : [];
    const funds = dueFunds(triggers, [...all, ...unfinishedAmong(this.store.statuses())]);
    // One fund at a time, so that each fund's rows lie together in the output files.
    for (const [index, fund] of funds.entries()) {
      onProgress?.(index / funds.length);
      this.reject(await drive(this, [fund]));
    }
  }

  async process(fundId: string, triggers: readonly TriggerArrival[]): Promise<FundStatus | undefined> {
    const state = await FundState.open(fundId, this.store);
    const result = await processFund(
      state,
      [...(this.inboxes.get(fundId) ?? []), ...triggers],
      this.market,
      this.policy,
    );
    if (!result) return undefined;
    this.inboxes.set(fundId, []);
    this.store.write(fundId, state.writes);
    this.publish(result.events);
    return result.status;
  }

  reject(refusals: readonly Refusal[]): void {
    if (refusals.length > 0) this.publish(rejectionsOf(refusals));
  }
}

/** A `publish` that keeps everything. */
export function collecting(): { events: Events; publish: (more: Events) => void } {
  const events = noEvents();
  const publish = (more: Events): void => {
    for (const kind of OUTPUT_KINDS) append<unknown>(events[kind], more[kind]);
  };
  return { events, publish };
}
