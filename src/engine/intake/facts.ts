/** Trades, cash, fee accruals, decisions and orders are filed under their dates. */
import { ALWAYS, type Day } from '../../core/basics/days';
import { carriesOver } from '../../core/booking/opening';
import { closedFault } from '../../core/booking/order-book';
import { looksMisdated } from '../../core/checks/trade-checks';
import type { Input } from '../../core/model/events';
import type { CashMovement } from '../../core/model/records';
import { type Fault, placed, type Refusal, refusalOf } from '../../core/model/refusals';
import { termsOn } from '../../core/model/terms';
import { closedOnOf } from '../state/bounds';
import { editFacts, type FiledKind, filingDate } from '../state/facts';
import { removePackedOrder } from '../state/filed-orders';
import type { FundState } from '../state/fund-state';
import { idName, UNKNOWN_ID } from '../state/ids';
import type { FundOpening } from '../state/sections';
import { asRefused, compareVersion, type Versions } from '../state/versions';
import type { Received } from './arrivals';
import { noteConfirm } from './confirmations';
import { clearRefusal, isStruck, noteLate } from './pending';

const alreadyDealt = (kind: FiledKind): Fault => ({
  code: 'already-dealt',
  message: `${kind === 'orders' ? 'The order has dealt, or its money has gone back' : 'The distribution has been reinvested'}, so it can no longer change.`,
});

/** Whether a record that is filed, or taken out, under a struck date changes what that day should have been. */
function bearsOnTheBooks(opening: FundOpening | undefined, input: Input<FiledKind>, date: Day): boolean {
  if (input.kind === 'decisions' && (input.record.kind === 'approve' || input.record.kind === 'compensate'))
    return false;
  if (!opening?.takenOn || date > opening.date) return true;
  // A confirmation may end a contract that would else carry over.
  return carriesOver(input, opening.date) || (input.kind === 'cash' && input.record.kind === 'confirm');
}

/** Puts a record in the place of its last version, which was filed under `before`. Gives the date that it is under now. */
function file(state: FundState, input: Received<FiledKind>, before: Day | undefined): Day {
  const { kind, record, where } = input;
  const { id } = record;
  const opening = state.get('opening');
  const pending = state.editPending();
  const date = filingDate(input, termsOn(state.history, ALWAYS).timeZone);
  const wasSeenByADay = before !== undefined && isStruck(state, before);
  const filedBefore = before ? editFacts(state, before, kind) : undefined;
  const old = filedBefore?.get(id);
  filedBefore?.delete(id);
  if (before && !old && kind === 'orders') removePackedOrder(state, before, id);
  if (kind === 'cash') noteConfirm(state, old as CashMovement | undefined, record.cancelled ? undefined : record, id);

  if (kind === 'orders' && (wasSeenByADay || isStruck(state, date))) {
    pending.orders.set(id, placed(record, where));
    return ALWAYS;
  }
  if (before && old && wasSeenByADay && bearsOnTheBooks(opening, { kind, record: old } as Input<FiledKind>, before))
    noteLate(state, { kind, ref: id, date: before });
  if (kind === 'decisions') pending.acceptances = pending.acceptances.filter((other) => other !== id);
  if (kind === 'trades' && pending.misdated.length > 0)
    pending.misdated = pending.misdated.filter((other) => other.id !== id);
  if (record.cancelled && kind !== 'orders') return date;
  if (kind === 'trades' && opening?.takenOn && looksMisdated(record, opening.date))
    pending.misdated = [...pending.misdated, record];

  editFacts(state, date, kind).set(
    id,
    (kind === 'trades' && record.classId === undefined) || kind === 'cash' ? record : placed(record, where),
  );
  const { earlyDates } = state.progress;
  if (date <= (opening?.date ?? date) && earlyDates.lastIndexOf(date) < 0)
    state.update('progress', { earlyDates: [...earlyDates, date] });
  if (!isStruck(state, date)) return date;
  if (bearsOnTheBooks(opening, input, date)) noteLate(state, { kind, ref: id, date });
  else if (kind === 'decisions' && record.kind === 'compensate' && !old)
    pending.acceptances = [...pending.acceptances, id];
  return date;
}

export function takeFact(state: FundState, input: Received<FiledKind>): Refusal | undefined {
  const { kind, record, where } = input;
  const name = idName(kind, record.id);
  const known = state.get('ids', name);
  const [date, isClosed, before, lastStep] = known ?? UNKNOWN_ID;
  const seen = (versions: Versions): void =>
    state.set('ids', name, lastStep === undefined ? [date, isClosed, versions] : [date, isClosed, versions, lastStep]);
  const comparison = compareVersion(before, record);
  if (comparison.is === 'duplicate') return undefined;
  const { versions } = comparison;
  if (comparison.is !== 'newest') {
    seen(versions);
    return comparison.is === 'conflict' ? refusalOf(kind, record, comparison.fault, where) : undefined;
  }
  if (isClosed) {
    seen(asRefused(versions));
    return refusalOf(kind, record, alreadyDealt(kind), where);
  }
  const closedOn = kind === 'orders' && !record.cancelled ? closedOnOf(state) : undefined;
  if (closedOn !== undefined) {
    seen(asRefused(versions));
    return refusalOf(kind, record, closedFault(closedOn), where);
  }
  clearRefusal(state, kind, record.id);
  state.set('ids', name, [file(state, input, known?.[0]), false, versions]);
  return undefined;
}
