/** A decision that a person gives by a command or a call, and not as a row. */
import type { Input } from '../core/model/events';
import type { FundStatus } from '../engine/state/sections';
import { digestOf } from '../engine/state/versions';
import { recordFrom } from './plain-records';

export type DecisionMaker = (status: FundStatus | undefined) => Input<'decisions'>;

/**
 * Throws a `BookError` at once if it is not valid. Its id follows from its content unless it has one. An approval with no
 * amount is of the NAV that its day is held at, and one that is given in advance is of any.
 */
export function decisionMaker(values: Readonly<Record<string, unknown>>): DecisionMaker {
  const withAmount = (amount: unknown): Input<'decisions'> => {
    const { id, kind, fundId, date, by, approvedBy, reason, ref, pct, classId, payDate, ...rest } = values;
    const content = { kind, fundId, date, by, approvedBy, reason, ref, pct, ...{ ...rest, amount }, classId, payDate };
    const digest = digestOf(content).replaceAll(/\W/g, '').slice(0, 8);
    return recordFrom('decisions', { ...content, id: id ?? `${String(kind)}-${String(date)}-${digest}` });
  };
  const stated = withAmount(values.amount);
  const { kind, date, amount } = stated.record;
  return (status) =>
    kind === 'approve' && !amount && status?.holds[0]?.date === date ? withAmount(status.heldNav?.toString()) : stated;
}
