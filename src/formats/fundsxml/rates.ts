/** The rates that a portfolio states, or that its values imply. */
import { all, textAt, type Xml } from '../../book/xml';
import { numberAt } from '../../book/xml-values';
import { Decimal, isPositive, ONE, RECORD_SCALE, round, ZERO } from '../../core/basics/decimal';
import { amountAt, type StatedPosition, type Taken } from './positions';

/** How much of `currency` a position is, by its own total or by its quantity and price. */
function localValueOf(node: Xml, currency: string): Decimal | undefined {
  const products = ['Equity/Units', 'ShareClass/Shares', 'Warrant/Units', 'Certificate/Units'].map((path) => {
    const price = amountAt(node, path.replace(/\w+$/, 'Price'), currency);
    return price && numberAt(node, path)?.times(price);
  });
  const stated = ['TotalValue', 'Account/MarketValue'].map((path) => amountAt(node, path, currency));
  return [...stated, ...products].find(Boolean);
}

function addRate({ rates, day }: Taken, base = '', quote = '', rate: Decimal | undefined): void {
  if (base !== quote) rates.set([base, quote].sort().join(), { date: day, base, quote, rate, source: 'FundsXML' });
}

/** How much of the fund's currency one unit of another is, if the file has said. */
export function spotRateOf({ rates, currency }: Taken, other: string): Decimal | undefined {
  const { base, rate } = rates.get([currency, other].sort().join()) ?? {};
  return rate instanceof Decimal ? (base === other ? rate : ONE.div(rate)) : undefined;
}

export function addImpliedRate(taken: Taken, currency: string, rate: Decimal, by: string): void {
  addRate(taken, currency, taken.currency, round(rate, RECORD_SCALE));
  taken.notes.push(
    `The file has no ${currency} rate. ${by} implies ${rate.toSD(7).toString()} ${taken.currency}, and that is taken.`,
  );
}

/** A currency with no stated rate gets the one that its largest position implies. */
export function takeRates(taken: Taken, positions: readonly StatedPosition[]): void {
  for (const stated of positions.flatMap(({ node }) => all(node, 'FXRates/FXRate'))) {
    const pair = [textAt(stated, '@fromCcy'), textAt(stated, '@toCcy')];
    const [base, quote] = textAt(stated, '@mulDiv') === 'D' ? pair.reverse() : pair;
    addRate(taken, base, quote, numberAt({ stated }, 'stated'));
  }
  const sizeOf = ({ value = ZERO }: StatedPosition): Decimal => value.abs();
  for (const { node, id, currency, value } of positions.toSorted((a, b) => sizeOf(b).comparedTo(sizeOf(a)))) {
    const local = currency === taken.currency || spotRateOf(taken, currency) ? undefined : localValueOf(node, currency);
    if (value && local && isPositive(value.times(local))) addImpliedRate(taken, currency, value.div(local), id);
  }
}
