import { append, getOrCreate } from '../core/basics/collections';
import { noEvents, type EventLists, type Events } from '../core/model/events';
import { fundOf, plainName, rejectionsOf, type Refusal } from '../core/model/refusals';
import { OUTPUT_KINDS } from '../records/schemas';
import { drive, dueFunds, isForAllFunds, unfinishedAmong, type FundHost } from './driver';
import { DEFAULT_POLICY, type Arrival, type Policy, type TriggerArrival } from './intake/arrivals';
import { isMarketInput, isMarketKind } from './market/access';
import { LocalMarket } from './market/local-market';
import { processFund } from './process-fund';
import { FundState } from './state/fund-state';
import type { FundStatus } from './state/sections';
import { StoreInMemory, type LocalStore } from './state/store';

/** The engine in one process: what `run` and `strike` are, and what `verify` repeats the stream's work with. */
export class InProcessEngine implements FundHost {
  private readonly inboxes = new Map<string, Arrival[]>();
  /** The funds that have input and no state yet, by their plain names. */
  private readonly waiting = new Map<string, Set<string>>();

  constructor(
    private readonly publish: (events: EventLists) => void,
    public policy: Policy = DEFAULT_POLICY,
    readonly store: LocalStore = new StoreInMemory(),
    readonly market = new LocalMarket(),
  ) {}

  /** Anything but a trigger. A fund's record waits until the fund is next processed. */
  receive(arrival: Arrival): void {
    if (arrival.kind !== 'refusal' && isMarketInput(arrival)) {
      const refusal = this.market.add(arrival);
      if (refusal) this.reject([refusal]);
      return;
    }
    if (arrival.kind === 'refusal') {
      if (!arrival.isWithdrawn) this.reject([arrival.refusal]);
      if (isMarketKind(arrival.refusal.record)) {
        this.market.add(arrival);
        return;
      }
    }
    const fundId = arrival.kind === 'refusal' ? arrival.refusal.fundId : fundOf(arrival.kind, arrival.record);
    if (fundId === undefined) return;
    if (!this.inboxes.has(fundId)) getOrCreate(this.waiting, plainName(fundId), () => new Set<string>()).add(fundId);
    getOrCreate(this.inboxes, fundId, (): Arrival[] => []).push(arrival);
  }

  /** Answers the triggers, and tries the held days again. With `everyFund`, those with nothing to strike take their records too. */
  async answer(
    triggers: readonly TriggerArrival[],
    everyFund = false,
    onProgress?: (share: number) => void,
  ): Promise<void> {
    const statuses = this.store.statuses();
    const isForAll = everyFund || triggers.some(isForAllFunds);
    const others = isForAll
      ? [...this.inboxes.keys(), ...statuses.map(({ fundId }) => fundId)]
      : unfinishedAmong(statuses);
    const funds = dueFunds(triggers, others);
    // One fund at a time, so that each fund's rows lie together in the output files.
    for (const [index, fund] of funds.entries()) {
      onProgress?.(index / funds.length);
      this.reject(await drive(this, [fund]));
    }
  }

  async process(fundId: string, triggers: readonly TriggerArrival[]): Promise<FundStatus | undefined> {
    const state = await FundState.open(fundId, this.store);
    const alike = this.waiting.get(plainName(fundId));
    const input = {
      arrivals: [...(this.inboxes.get(fundId) ?? []), ...triggers],
      lookalikes: [...(alike ?? [])]
        .sort()
        .flatMap((other) => (other === fundId ? [] : [this.inboxes.get(other) ?? []])),
    };
    const result = await processFund(state, input, this.market, this.policy);
    if (!result) return undefined;
    alike?.delete(fundId);
    this.inboxes.set(fundId, []);
    this.store.write(fundId, state.writes);
    this.publish(result.events);
    return result.status;
  }

  /** Drops all that is known of the funds that have no struck day, and the input that waits for terms. */
  forgetUnstruckFunds(): void {
    for (const { fundId, lastStruck, isVoided } of this.store.statuses())
      if (lastStruck === undefined && !isVoided) this.store.drop(fundId);
    this.inboxes.clear();
    this.waiting.clear();
  }

  reject(refusals: readonly Refusal[]): void {
    if (refusals.length > 0) this.publish(rejectionsOf(refusals));
  }
}

/** A `publish` that keeps everything. */
export function collecting(): { events: Events; publish: (more: EventLists) => void } {
  const events = noEvents();
  const publish = (more: EventLists): void => {
    for (const kind of OUTPUT_KINDS) append<unknown>(events[kind], more[kind]);
  };
  return { events, publish };
}
