import { certain } from '../basics/collections';
import { booked } from '../basics/money';
import { settleDateOf } from '../contracts/kind';
import { carriesOver } from '../contracts/kinds';
import { instrumentOn, onDay, type FundDay } from '../day';
import { kindOf } from '../instruments/kinds';
import { post } from '../ledger';
import type { Opening, Trade } from '../records';
import { nextValuationDay } from '../terms';
import type { Booked } from './booking';
import { draftOf, NO_POSITION, portfolioOf, setPosition, type Draft } from './portfolio';
import { addContract } from './trades';

function openPosition(draft: Draft, opening: Opening, on: FundDay): void {
  // Terms that start with the fund's first day serve its opening too.
  const instrument = instrumentOn(
    onDay(on, nextValuationDay(on.fund.history, on.day)),
    certain(opening.ref, 'an instrument'),
  );
  if (!instrument) return;
  const quantity = certain(opening.quantity, 'a quantity');
  const position = draft.positions.get(instrument.id) ?? NO_POSITION;
  const opened = kindOf(instrument).open?.({ instrument, position, on }, opening, quantity);
  setPosition(draft, instrument.id, opened ?? { quantity: position.quantity.plus(quantity) });
}

/** The portfolio at the close of the opening date, with the contracts that are still open then. */
export function openPortfolio(openings: readonly Opening[], earlierTrades: readonly Trade[], on: FundDay): Booked {
  const draft = draftOf();
  for (const opening of openings) {
    const { kind, ref = kind, dueDate, currency = on.terms.currency } = opening;
    if (kind === 'position') openPosition(draft, opening, on);
    else if (kind !== 'units' && kind !== 'class') {
      const balance = { ...booked(certain(opening.amount, 'an amount'), currency), ref, dueDate, cause: 'opening' };
      const isAsset = kind === 'cash' || kind === 'receivable';
      post(
        draft,
        isAsset ? { debit: kind, credit: 'capital', ...balance } : { debit: 'capital', credit: kind, ...balance },
      );
    }
  }
  for (const trade of earlierTrades) {
    if (carriesOver(trade, on.day)) addContract(draft, trade, settleDateOf(trade) <= on.day, on);
  }
  return { portfolio: portfolioOf(draft, on.day), entries: draft.entries };
}
