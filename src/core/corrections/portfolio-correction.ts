import { addTo, sum, ZERO, type Decimal } from '../basics/decimal';
import { scale, UNITY } from '../basics/ratio';
import { entriesBetween } from '../ledger';
import type { Portfolio } from '../portfolio/portfolio';
import type { Start } from '../strike';
import { revalue, type Marks } from '../valuation/marks';

/** What a portfolio was worth at its marks, unrounded. A currency that had no rate then counts by `otherwise`. */
function worth({ ledger }: Portfolio, marks: Marks, otherwise: Marks): Decimal {
  const amounts = new Map<string, Decimal>();
  for (const { currency, amount } of ledger.values()) addTo(amounts, currency, amount);
  for (const { currency, localValue, accrued = ZERO } of marks.holdings.values())
    addTo(amounts, currency, localValue.plus(accrued));
  return sum(amounts, ([currency, amount]) =>
    scale(amount, marks.rates.get(currency) ?? otherwise.rates.get(currency) ?? UNITY),
  );
}

/**
 * Books the late records: the last close takes the portfolio as worked out again, and the journal takes the difference.
 * Without `marks`, which is when the last day could not be valued again, the holdings' part shows as the next day's gain.
 */
export function withCorrectedPortfolio(
  start: Start,
  portfolio: Portfolio,
  marks: Marks | undefined,
  cause: string,
): Start {
  const { close } = start;
  const entries = entriesBetween(close.portfolio.ledger, portfolio.ledger, cause);
  if (!marks || !close.marks)
    return { ...start, close: { ...close, portfolio }, entries: [...start.entries, ...entries] };
  const revaluation = revalue(close.marks, marks, [], 'corrections').entries.map((entry) => ({ ...entry, cause }));
  return {
    ...start,
    close: { ...close, portfolio, marks },
    entries: [...start.entries, ...entries, ...revaluation],
    portfolioCorrection: worth(portfolio, marks, close.marks).minus(worth(close.portfolio, close.marks, marks)),
  };
}
