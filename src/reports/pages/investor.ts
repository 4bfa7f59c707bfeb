import { groupBy, required, sortedBy } from '../../core/basics/collections';
import { type Day, NEVER } from '../../core/basics/days';
import { sum } from '../../core/basics/decimal';
import { money } from '../../core/basics/money';
import { withUnitChanges } from '../../core/ledger/class-actions';
import type { Move } from '../../core/ledger/register';
import { figure, signed } from '../figures';
import { truePrice } from '../history';
import { openOrders } from '../order-states';
import { NotFound } from '../published';
import { unitsHeld } from '../search';
import { type FundContext, fundFrame } from './frame';
import type { Page } from './html';
import { openOrdersSection } from './orders';
import { inCurrency, lastPrices, markedPrice, moneyText } from './prices';
import { type Column, listing, pageOfRows, pager, ROWS_A_PAGE } from './tables';

/** One investor's units, open orders and account. */
export async function investorPage(fund: FundContext): Promise<Page> {
  const { published, status, terms, links, address, to } = fund;
  const { investor = '' } = address;
  const { unitDecimals, priceDecimals } = terms;
  const state = await published.state(status.fundId);
  const account = await state.load('accounts', investor);
  const open = (await openOrders(state)).filter(({ investorId }) => investorId === investor);
  if (!account && open.length === 0)
    throw new NotFound(`${status.fundId} has no account of "${investor}", and no open order.`);
  const held = unitsHeld(account?.moves ?? [], state).map(([classId, units]) => ({
    units,
    classId,
    own: lastPrices(status, terms).find((price) => price.classId === classId),
  }));
  const holdings: Column<(typeof held)[number]>[] = [
    ['Class', ({ classId }) => classId],
    ['Units', ({ units }) => figure(units, unitDecimals), 'n'],
    [
      'Price',
      ({ own }) => own && markedPrice(own, inCurrency(own.currency, own.price, priceDecimals), priceDecimals),
      'n',
    ],
    [
      'Value',
      ({ own, units }) => own && moneyText(money(units.times(truePrice(own)), own.currency), own.currency),
      'n',
    ],
  ];
  const byDay = groupBy(
    withUnitChanges(account?.moves ?? [], state.unitChanges),
    ({ date, classId }) => `${date} ${classId}`,
  );
  const moves = sortedBy(byDay, ([key]) => key)
    .map(([, own]) => ({ ...required(own[0], 'a move'), units: sum(own, ({ units }) => units) }))
    .reverse();
  const isStruck = (date: Day): boolean => date > (status.opened ?? NEVER);
  const entries: Column<Move>[] = [
    ['Day', ({ date }) => (isStruck(date) ? to({ date, only: investor }, date) : 'Opening')],
    ['Class', ({ classId }) => classId],
    ['Units', ({ units }) => signed(figure(units, unitDecimals)), 'n'],
  ];
  return fundFrame(
    fund,
    `investor ${investor}`,
    listing('Holdings', holdings, held, { whenEmpty: 'No units are held.' }),
    openOrdersSection(fund, open.slice(0, ROWS_A_PAGE)),
    listing('Account', entries, pageOfRows(moves, address)),
    pager(links, address, moves.length),
  );
}
