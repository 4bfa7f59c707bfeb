import { required } from '../../basics/collections';
import { booked } from '../../basics/money';
import type { Trade } from '../../model/records';
import { FX_FORWARD, FX_SPOT } from './fx';
import { settleDateOf, type ContractKind } from './kind';
import { BORROWING, LENDING } from './loan';

/** Art. 6(3): once paid, a bid is a receivable under its own id, until a purchase names it. */
const OFFER_BID: ContractKind = {
  endsOn: settleDateOf,
  carriesOver: false,
  start({ trade: { id, amount, currency, account } }, fundCurrency) {
    const bid = booked(required(amount, 'an amount'), currency ?? fundCurrency);
    return [{ debit: 'receivable', credit: 'cash', ...bid, ref: id, bankAccount: account, cause: `trades ${id}` }];
  },
};

const CONTRACT_KINDS: Readonly<Partial<Record<Trade['kind'], ContractKind>>> = {
  'offer-bid': OFFER_BID,
  deposit: LENDING,
  'reverse-repo': LENDING,
  repo: BORROWING,
  'fx-spot': FX_SPOT,
  'fx-forward': FX_FORWARD,
};

/** Undefined for a trade in an instrument. */
export const contractKindOf = ({ kind }: Trade): ContractKind | undefined => CONTRACT_KINDS[kind];

/** Whether a trade dated on or before `opened` is still open then, and so is not in the opening balances. */
export function isOpenAt(trade: Trade, opened: string): boolean {
  const kind = contractKindOf(trade);
  return kind !== undefined && kind.carriesOver && kind.endsOn(trade) > opened;
}
