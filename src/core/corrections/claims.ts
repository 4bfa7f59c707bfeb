/** The compensation rulebook's Art. 4 and 5: who owes whom for the orders that dealt at a materially wrong price. */
import { groupBy } from '../basics/collections';
import { addDays } from '../basics/days';
import { Decimal, isPositive, lesser, ZERO } from '../basics/decimal';
import { filtered, type List, ListBuilder, mapped } from '../basics/lists';
import { money } from '../basics/money';
import { invert, scale } from '../basics/ratio';
import type { DayRecord, DealtOrder, Leg } from '../closing/day-record';
import type { Deal } from '../dealing/settlement';
import { type Split, splitRatioFrom } from '../ledger/class-actions';
import { type Register, unitsOf } from '../ledger/register';
import { converted } from '../market/rates';
import { eventId } from '../model/events';
import type { FundDay } from '../model/fund';
import type { Compensation, FundTerms } from '../model/records';
import { type Replayed, withCorrectDeals } from './replay';
import { isMaterial, priceThatCounts } from './restatement';

export interface Claim extends Pick<
  Compensation,
  'classId' | 'orderId' | 'investorId' | 'date' | 'payer' | 'payee' | 'amount' | 'units'
> {
  readonly side: Leg['side'];
  /** The units that the correct price gives. */
  readonly correctUnits: Decimal;
  /** The class's correct price of that day, in the fund's currency. */
  readonly correctPrice?: Decimal;
  /** How much of the amount, or of the units, has been netted away. */
  readonly setOff?: Decimal;
  readonly waived?: boolean;
}

/** One claim for each order that dealt in a class whose price was materially wrong. */
export function claimsOf(record: DayRecord, { dealing, valued }: Replayed, { day, terms }: FundDay): List<Claim> {
  const claimsOn = ({ due: { order }, legs }: DealtOrder, deals: readonly Deal[]): Claim[] =>
    legs.flatMap(({ classId, side, units, price }): Claim[] => {
      const published = record.classes.find(({ id }) => id === classId);
      const { correctPrice } = published && isMaterial(published, terms) ? priceThatCounts(published) : {};
      if (order.kind === 'transfer' || !published || !correctPrice) return [];
      const excess = price.minus(correctPrice);
      const currency = published.denominated?.currency ?? terms.currency;
      const amount = money(converted(valued.rates, excess.abs().times(units), currency), terms.currency);
      const correct = deals.find((deal) => deal.side === side)?.units ?? units;
      const claim = {
        classId,
        side,
        orderId: order.id,
        investorId: order.investorId,
        date: day,
        correctUnits: correct,
        correctPrice: published.correctPrice ?? published.price,
      };
      if (excess.gt(ZERO)) return [{ ...claim, payer: 'manager', payee: side === 'in' ? 'investor' : 'fund', amount }];
      if (side === 'out') return [{ ...claim, payer: 'fund', payee: 'investor', amount }];
      // A switch is paid for what it gave up, so the units that it got are corrected for this class's price alone.
      const due =
        order.kind === 'switch'
          ? units.times(price).div(correctPrice).toDP(terms.unitDecimals, Decimal.ROUND_DOWN)
          : correct;
      return [{ ...claim, payer: 'investor', payee: 'fund', units: due.minus(units) }];
    });
  const claims = ListBuilder.beside<Claim>(record.dealt);
  for (const [dealt, deals] of withCorrectDeals(record, dealing)) claims.addAll(claimsOn(dealt, deals));
  return claims.build();
}

/** What the fund receives for a claim, or pays, as a negative amount. */
export function cashOf({ payer, payee, amount = ZERO, waived }: Claim): Decimal {
  if (payee === 'fund') return amount;
  return payer === 'fund' && !waived ? amount.neg() : ZERO;
}

/** The investors whose accounts a plan needs. */
export const owingUnits = (claims: List<Claim>): Set<string> =>
  new Set(mapped(claims, ({ units, investorId }) => (units ? investorId : undefined)));

function beforeNetting({ setOff, ...claim }: Claim): Claim {
  return setOff ? { ...claim, amount: claim.amount?.plus(setOff), units: claim.units?.minus(setOff) } : claim;
}

/** Nets one investor's claims in one class, oldest first, as far as units are `lacking`. Gives those that change. */
function netAccount(claims: readonly Claim[], lacking: Decimal, terms: FundTerms): Claim[] {
  const netted: Claim[] = [];
  let covered = ZERO;
  for (const claim of claims) {
    const { payer, amount, correctPrice } = claim;
    if (payer !== 'fund' || !amount || !correctPrice || covered.gte(lacking)) continue;
    const units = lesser(lacking.minus(covered), amount.div(correctPrice));
    const setOff = money(units.times(correctPrice), terms.currency);
    netted.push({ ...claim, amount: amount.minus(setOff), setOff });
    covered = covered.plus(units);
  }
  for (const claim of claims) {
    const owed = claim.units?.neg() ?? ZERO;
    if (!isPositive(owed) || !isPositive(covered)) continue;
    const part = lesser(owed, covered);
    const left = owed.minus(part).toDP(terms.unitDecimals, Decimal.ROUND_DOWN);
    netted.push({ ...claim, units: ZERO.minus(left), setOff: owed.minus(left) });
    covered = covered.minus(part);
  }
  return netted;
}

const accountOf = ({ investorId, classId }: Claim): string => eventId(investorId, classId);
const nameOf = ({ date, orderId, side }: Claim): string => eventId(date, orderId, side);

/** By account: the units that are to be taken back, less those that it holds, as units were on its first claim's day. */
function unitsLacking(claims: List<Claim>, register: Register, splits: readonly Split[]): Map<string, Decimal> {
  const heldFor = ({ investorId, classId, date }: Claim): Decimal =>
    scale(unitsOf(register(investorId), classId), invert(splitRatioFrom(addDays(date, 1), classId, splits)));
  const accounts = new Map<string, { owed: Decimal; held: Decimal }>();
  for (const claim of claims) {
    if (!claim.units) continue;
    const { owed, held } = accounts.get(accountOf(claim)) ?? { owed: ZERO, held: heldFor(claim) };
    accounts.set(accountOf(claim), { owed: owed.minus(claim.units), held });
  }
  return new Map(
    [...accounts].flatMap(([account, { owed, held }]) => (owed.gt(held) ? [[account, owed.minus(held)]] : [])),
  );
}

/** Units that are to be taken back, and are no longer held, are set off against the cash that the fund owes. */
export function netClaims(
  claims: List<Claim>,
  register: Register,
  splits: readonly Split[],
  terms: FundTerms,
): List<Claim> {
  const gross = mapped(claims, beforeNetting);
  const lacking = unitsLacking(gross, register, splits);
  if (lacking.size === 0) return gross;
  const accounts = groupBy(
    filtered(gross, (claim) => lacking.has(accountOf(claim))),
    accountOf,
  );
  const changed = [...lacking].flatMap(([account, units]) => netAccount(accounts.get(account) ?? [], units, terms));
  const netted = new Map(changed.map((claim) => [nameOf(claim), claim]));
  return mapped(gross, (claim) => netted.get(nameOf(claim)) ?? claim);
}
