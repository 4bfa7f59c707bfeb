import type { Day } from '../core/basics/days';
import type {
  Finding,
  FundTerms,
  PriceMove,
  SettledOrder,
  UnitPrice,
  Valuation,
  ValuationLine,
} from '../core/model/records';
import { termsOn } from '../core/model/terms';
import type { FundStatus } from '../engine/state/sections';
import { latestRevisions, NotFound, type Published } from './published';

/** One fund's day, in its latest revision. */
export interface StruckDay {
  readonly terms: FundTerms;
  readonly valuation: Valuation;
  readonly prices: readonly UnitPrice[];
  readonly lines: readonly ValuationLine[];
  readonly orders: readonly SettledOrder[];
  readonly moves: readonly PriceMove[];
  readonly findings: readonly Finding[];
}

/** With no date, the last day struck. */
export async function struckDay(published: Published, status: FundStatus, wanted?: Day): Promise<StruckDay> {
  const sheet = await daySheet(published, status, wanted);
  return { ...sheet, orders: await published.read('settled-orders', status.fundId, sheet.valuation.date) };
}

export type DaySheet = Omit<StruckDay, 'orders'>;

export async function daySheet(published: Published, status: FundStatus, wanted?: Day): Promise<DaySheet> {
  const { fundId, history, lastStruck } = status;
  const date = wanted ?? lastStruck ?? '';
  const [valuation] = latestRevisions(await published.read('valuations', fundId, date));
  if (!valuation)
    throw new NotFound(
      `${fundId} has no struck day ${date}. ${lastStruck ? `Its last is ${lastStruck}.` : 'None has been struck yet.'}`,
    );
  return {
    terms: termsOn(history, date),
    valuation,
    prices: latestRevisions(await published.read('unit-prices', fundId, date)),
    lines: latestRevisions(await published.read('valuation-lines', fundId, date)),

    moves: await published.read('price-moves', fundId, date),
    findings: await published.read('findings', fundId, date),
  };
}
