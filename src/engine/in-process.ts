import { append, getOrCreate, inChunks } from '../core/basics/collections';
import { filtered, type List, ListBuilder } from '../core/basics/lists';
import { noEvents, type EventLists, type Events } from '../core/model/events';
import { fundOf, plainName, rejectionsOf, type Refusal } from '../core/model/refusals';
import { OUTPUT_KINDS } from '../records/schemas';
import { drive, dueFunds, isForAllFunds, unfinishedAmong, type FundHost } from './driver';
import { ARRIVALS_A_PORTION, DEFAULT_POLICY, type Arrival, type Policy, type TriggerArrival } from './intake/arrivals';
import { isOf, takeIn } from './intake/take-in';
import { isMarketInput, isMarketKind } from './market/access';
import { LocalMarket } from './market/local-market';
import { processFund } from './process-fund';
import { FundState } from './state/fund-state';
import type { FundStatus } from './state/sections';
import { StoreInMemory, type LocalStore } from './state/store';

/** The engine in one process: what `run` and `strike` are, and what `verify` repeats the stream's work with. */
export class InProcessEngine implements FundHost {
  /** A longer inbox is kept packed, and taken in by portions. That saves nothing where the caller keeps the input too. */
  longestInbox = Infinity;
  private readonly inboxes = new Map<string, ListBuilder<Arrival>>();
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
    getOrCreate(this.inboxes, fundId, () => this.newInbox()).add(arrival);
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
    const last = await this.takeInAllButTheLastPortion(fundId);
    if (!last) return undefined;
    const state = await FundState.open(fundId, this.store);
    const alike = this.waiting.get(plainName(fundId));
    const input = {
      arrivals: [...last, ...triggers],
      lookalikes: [...(alike ?? [])].sort().flatMap((other) => (other === fundId ? [] : [[...this.inboxOf(other)]])),
    };
    const result = await processFund(state, input, this.market, this.policy);
    if (!result) return undefined;
    alike?.delete(fundId);
    this.inboxes.set(fundId, this.newInbox());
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

  private newInbox(): ListBuilder<Arrival> {
    return new ListBuilder(this.longestInbox);
  }

  private inboxOf(fundId: string): List<Arrival> {
    return this.inboxes.get(fundId)?.build() ?? [];
  }

  /** As `serve` takes a backlog: the terms come first. Undefined if the fund has none. */
  private async takeInAllButTheLastPortion(fundId: string): Promise<List<Arrival> | undefined> {
    const inbox = this.inboxOf(fundId);
    if (inbox.length <= this.longestInbox) return inbox;
    const isTerms = (arrival: Arrival): boolean => isOf('funds', arrival);
    let portion = [...filtered(inbox, isTerms)];
    for (const next of inChunks(inbox, ARRIVALS_A_PORTION)) {
      const state = await FundState.open(fundId, this.store);
      const refusals = await takeIn(state, portion, this.policy);
      if (!refusals) return undefined;
      this.store.write(fundId, state.writes);
      this.reject(refusals);
      portion = next.filter((arrival) => !isTerms(arrival));
    }
    return portion;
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
