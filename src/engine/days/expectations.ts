/** A trigger may say how many trades and orders its date has. */
import { daysAfter } from '../../core/basics/days';
import { joined, type List } from '../../core/basics/lists';
import { localTime } from '../../core/basics/time-zones';
import type { Count } from '../../core/checks/check';
import type { FactsByDay, FundDay } from '../../core/model/fund';
import type { Order, Trigger } from '../../core/model/records';
import { nextValuationDay } from '../../core/model/terms';

/** What a trigger expects is checked with the last day that it strikes. Of two for one date, the later one counts. */
export function triggersExpecting(triggers: readonly Trigger[], { fund, day }: FundDay): Trigger[] {
  const next = nextValuationDay(fund.history, day);
  const stated = triggers.filter(
    ({ date, expectedTrades, expectedOrders }) =>
      date >= day && date < next && (expectedTrades ?? expectedOrders) !== undefined,
  );
  return [...new Map(stated.map((trigger) => [trigger.date, trigger])).values()];
}

/** `orders` are all that the day knows, with later versions after earlier ones. */
export function countsOf(
  triggers: readonly Trigger[],
  factsOn: FactsByDay,
  orders: List<Order>,
  { day, terms }: FundDay,
): Count[] {
  return triggers.flatMap(({ date, expectedTrades = 0, expectedOrders = 0 }): Count[] => {
    const received = new Set<string>();
    for (const { id, cancelled, receivedAt } of joined(
      orders,
      ...daysAfter(day, date).map((later) => factsOn(later).orders),
    )) {
      if (!cancelled && localTime(receivedAt, terms.timeZone).day === date) received.add(id);
      else received.delete(id);
    }
    return [
      { kind: 'trades', date, expected: expectedTrades, found: factsOn(date).trades.length },
      { kind: 'orders', date, expected: expectedOrders, found: received.size },
    ];
  });
}
