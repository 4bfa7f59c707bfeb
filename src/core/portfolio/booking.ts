import { daysAfter } from '../basics/days';
import { onDay, type DayFacts, type FactsByDay, type FundDay } from '../day';
import { kindOf } from '../instruments/kinds';
import { settleWhatIsDue, type Entry } from '../ledger';
import { inForce } from '../terms';
import { bookCash, bookFeeAccruals } from './cash-and-accruals';
import { bookCorporateActions } from './corporate-actions';
import { draftOf, portfolioOf, setPosition, type Draft, type Portfolio } from './portfolio';
import { ageContracts, bookContract, bookPurchaseOrSale } from './trades';

function agePositions(draft: Draft, on: FundDay): void {
  for (const [id, position] of draft.positions) {
    const instrument = inForce(on.market.termsOf(id), on.day);
    const aged = instrument && kindOf(instrument).age?.({ instrument, position, on }, draft);
    if (aged && aged !== position) setPosition(draft, id, aged);
  }
}

/** The order within one date. Subscription money, which is not the portfolio's, comes last. */
function bookDate(draft: Draft, facts: DayFacts, on: FundDay): void {
  const { trades } = facts;
  bookCorporateActions(draft, on);
  for (const trade of trades) if (trade.kind !== 'buy' && trade.kind !== 'sell') bookContract(draft, trade, on);
  for (const trade of trades) if (trade.kind === 'buy') bookPurchaseOrSale(draft, trade, on);
  for (const trade of trades) if (trade.kind === 'sell') bookPurchaseOrSale(draft, trade, on);
  agePositions(draft, on);
  ageContracts(draft, on);
  settleWhatIsDue(draft, on.day);
  for (const movement of facts.cash) bookCash(draft, movement, on);
  bookFeeAccruals(draft, facts['fee-accruals'], on);
  for (const decision of facts.decisions) {
    if (decision.kind === 'impair') draft.impairments.set(decision.ref ?? '', decision);
  }
}

export interface Booked {
  readonly portfolio: Portfolio;
  readonly entries: readonly Entry[];
}

/** Books every calendar day after the portfolio's date, through the day. */
export function bookPortfolio(portfolio: Portfolio, factsOn: FactsByDay, on: FundDay): Booked {
  const draft = draftOf(portfolio);
  for (const day of daysAfter(portfolio.date, on.day)) bookDate(draft, factsOn(day), onDay(on, day));
  return { portfolio: portfolioOf(draft, on.day), entries: draft.entries };
}
