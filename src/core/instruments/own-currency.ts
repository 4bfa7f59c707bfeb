import { majorOf } from '../basics/money';
import { raise } from '../controls/findings';
import type { FundDay } from '../day';
import type { Instrument } from '../records';

/** A nominal, or a future's opening value, has one currency. A record in another holds the day. */
export function isInOwnCurrency(on: FundDay, instrument: Instrument, currency: string, what: string): boolean {
  if (majorOf(currency) === majorOf(instrument.currency)) return true;
  const message = `${what} is in ${currency}, but ${instrument.kind} ${instrument.id} is in ${instrument.currency}. Correct one of them.`;
  raise(on, 'unbookable', instrument.id, message);
  return false;
}
