/** What the fund should not be holding, and what it should not take for repaid. */
import { Decimal, HUNDRED, isNegative, percentOf } from '../basics/decimal';
import { unitOf } from '../basics/money';
import { quotient } from '../basics/ratio';
import { kindOf } from '../instruments/kinds';
import { instrumentOn } from '../market/market';
import { priceOf } from '../market/price-choice';
import { finding, type RuleFinding } from '../model/findings';
import { newRecordsOf, shown, type Check } from './check';

const DOUBTFUL_UNDER_PCT = new Decimal(90);

export const shortPositions: Check = ({ books, marketDay: { market, day } }) => {
  const findings: RuleFinding[] = [];
  for (const [id, { quantity }] of books.portfolio.positions) {
    const instrument = isNegative(quantity) ? instrumentOn(market, id, day) : undefined;
    if (!instrument || kindOf(instrument).mayBeShort) continue;
    const message = `${quantity.neg().toString()} more of ${id} has been sold than was held.`;
    findings.push(finding('short-position', id, message));
  }
  return findings;
};

export const expiredDerivatives: Check = ({ books, marketDay: { market, day } }) => {
  const findings: RuleFinding[] = [];
  for (const id of books.portfolio.positions.keys()) {
    const instrument = instrumentOn(market, id, day);
    const maturityDate = instrument?.maturityDate ?? day;
    if (!instrument || maturityDate >= day || !kindOf(instrument).expires) continue;
    const message = `The ${instrument.kind} ${id} expired on ${maturityDate}, and is still held. Send the trade that closed it.`;
    findings.push(finding('expired', id, message));
  }
  return findings;
};

/** Debt at fair value whose last price says that the market did not expect its repayment. */
export const doubtfulRepayments: Check = ({ controls: { start, books }, marketDay }) =>
  books.portfolioPostings
    .filter(({ cause }) => cause === 'redemption')
    .flatMap(({ holding: id = '' }) => {
      const bond = instrumentOn(marketDay.market, id, marketDay.day);
      if (!bond) return [];
      const mark = start.close.marks?.holdings.get(id);
      const isAtCost = mark ? !mark.price : start.close.portfolio.positions.get(id)?.purchases !== undefined;
      const quote = isAtCost
        ? undefined
        : priceOf({ instrument: bond, short: false, marketDay }, kindOf(bond), undefined).result;
      const due = (bond.redemptionPct ?? HUNDRED).times(unitOf(bond.currency));
      if (!quote || quotient(quote).gte(percentOf(due, DOUBTFUL_UNDER_PCT))) return [];
      const message = `${id} fell due at ${shown(due)}, and its last price was ${shown(quotient(quote))}. If less was paid, send terms with that redemptionPct.`;
      return finding('doubtful-repayment', id, message);
    });

export const idleImpairments: Check = ({ controls, valued, marketDay }) =>
  newRecordsOf(controls, 'decisions').flatMap(({ id, kind, ref = '', pct }) => {
    const name = marketDay.market.idOf(ref);
    const wasHeld = pct?.isZero() && controls.start.close.portfolio.impairments.has(name);
    if (
      kind !== 'impair' ||
      wasHeld ||
      valued.holdings.some((line) => line.ref === name && line.method === 'amortised-cost')
    )
      return [];
    return finding(
      'idle-decision',
      id,
      `Decision ${id} writes down "${ref}", which the fund does not hold at amortised cost.`,
    );
  });
