/** A price wherever it appears: in the currency that it deals in, and marked if it is known to be wrong. */

import type { Decimal } from '../../core/basics/decimal';
import { placesOf } from '../../core/basics/money';
import type { FundTerms } from '../../core/model/records';
import type { FundStatus } from '../../engine/state/sections';
import type { ClassDay, DaySummary } from '../../engine/state/summaries';
import { figure, signedPct } from '../figures';
import { changeOf } from '../history';
import { badge, type Content, direction, h, type tiles } from './html';

export const inCurrency = (currency: string, value: Decimal | undefined, places: number): string =>
  value ? `${currency} ${figure(value, places)}` : '';

export const moneyText = (value: Decimal | undefined, currency: string): string =>
  inCurrency(currency, value, placesOf(currency));

/** `shown` is the published price as text. */
export const markedPrice = ({ correctPrice, isMaterial }: ClassDay, shown: string, places: number): Content =>
  correctPrice
    ? h`${badge(isMaterial ? 'hold' : 'warning', 'Wrong')} <s>${shown}</s> <span class="correct">correct ${figure(correctPrice, places)}</span>`
    : shown;

export const priceTiles = (
  classes: readonly ClassDay[],
  before: DaySummary | undefined,
  places: number,
): Parameters<typeof tiles>[0] =>
  classes.map((own) => [
    `Price, class ${own.classId}`,
    markedPrice(own, inCurrency(own.currency, own.price, places), places),
    direction(signedPct(changeOf(own, before))),
  ]);

/** The fund's last prices. One that was last struck in an earlier format has them only in its own currency. */
export function lastPrices({ lastDay, prices }: FundStatus, { currency }: FundTerms): readonly ClassDay[] {
  return (
    lastDay?.summary.classes ?? prices.map(({ classId, price }) => ({ classId, currency, price, fundPrice: price }))
  );
}
