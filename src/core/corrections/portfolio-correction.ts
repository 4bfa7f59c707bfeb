import { addTo, type Decimal, sum, ZERO } from '../basics/decimal';
import { scale, UNITY } from '../basics/ratio';
import type { DayStart } from '../ledger/close';
import { postingsBetween } from '../ledger/ledger';
import type { Marks } from '../ledger/marks';
import type { Portfolio } from '../ledger/portfolio';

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
  start: DayStart,
  portfolio: Portfolio,
  marks: Marks | undefined,
  cause: string,
): DayStart {
  const { close } = start;
  const postings = postingsBetween(close.portfolio.ledger, portfolio.ledger, cause);
  if (!marks || !close.marks)
    return { ...start, close: { ...close, portfolio }, postings: [...start.postings, ...postings] };

  return {
    ...start,
    close: { ...close, portfolio, marks },
    postings: [...start.postings, ...postings],
    portfolioCorrection: worth(portfolio, marks, close.marks).minus(worth(close.portfolio, close.marks, marks)),
  };
}
