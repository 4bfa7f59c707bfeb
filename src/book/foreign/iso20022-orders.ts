/** ISO 20022 subscription orders (setr.010) and redemption orders (setr.004). */
import { Decimal, HUNDRED, ZERO } from '../../core/basics/decimal';
import { money } from '../../core/basics/money';
import type { ClassTerms, FundTerms } from '../../core/model/records';
import { classesOf } from '../../core/model/terms';
import { BadValue, quoted, readableOf } from '../../records/limits';
import { parseInstant } from '../cells/dates';
import { parseNumber } from '../cells/numbers';
import { invalid, type Context, type Row } from '../row';
import { all, textAt, type Xml } from '../xml';
import { readAsTable, type ForeignRecord } from './as-table';

interface OrderedClass {
  readonly terms: FundTerms;
  readonly of: ClassTerms;
}

function targetOf(order: Xml, { funds }: Context): OrderedClass {
  const isin = textAt(order, 'FinInstrmDtls/Id/ISIN') ?? '';
  const targets = [...funds.values()].flatMap((terms) =>
    classesOf(terms).flatMap((of) => (of.isin === isin ? { terms, of } : [])),
  );
  if (targets[0] && targets.length === 1) return targets[0];
  throw new BadValue(
    `${targets.length} classes have the ISIN ${quoted(isin)}. Give it to one, as isin in its fund's terms.`,
  );
}

/** Our `amount` is gross. A net one is grossed up where the terms alone say by how much. */
function sizeOf(size: Xml | undefined, kind: string, { terms, of }: OrderedClass): ForeignRecord['cells'] {
  const currency = of.currency ?? terms.currency;
  const stated = textAt(size, 'GrssAmt/@Ccy') ?? textAt(size, 'NetAmt/@Ccy') ?? currency;
  if (stated !== currency)
    throw new BadValue(`The amount is in ${quoted(stated)}, and class ${of.id} deals in ${currency}.`);
  const units = textAt(size, 'UnitsNb');
  const gross = textAt(size, 'GrssAmt');
  const net = parseNumber(textAt(size, 'NetAmt') ?? '', '.');
  if (units ?? gross) return { units, amount: gross };
  if (net instanceof Decimal) {
    if (kind === 'subscribe')
      return { amount: money(net.times(HUNDRED).div(HUNDRED.minus(of.entryFeePct ?? ZERO)), currency) };
    if (of.exitFees.length === 0 && !terms.redemptionFeePct && !terms.levy) return { amount: net };
    throw new BadValue('NetAmt cannot be redeemed where charges depend on the day. Send GrssAmt or UnitsNb.');
  }
  if (kind === 'redeem' && Number(textAt(size, 'HldgsRedRate')) === 100) return {};
  throw new BadValue('The order needs an amount, a number of units, or a redemption rate of 100.');
}

/** `OrdrDtTm` is by the investor's clock. No order is received before its message was made. */
function receiptOf(message: Xml, zone: string): string | undefined {
  const stated = ['MsgId/CreDtTm', 'MltplOrdrDtls/OrdrDtTm'].flatMap((path) => textAt(message, path) ?? []);
  // One that cannot be read is the latest, so that it refuses the order.
  const instantOf = (text: string): number => parseInstant(text, undefined, zone) ?? Number.MAX_VALUE;
  return stated.sort((a, b) => instantOf(a) - instantOf(b)).at(-1);
}

function expiryOf(message: Xml): string | undefined {
  const day = textAt(message, 'MltplOrdrDtls/XpryDtTm/Dt');
  return day === undefined ? textAt(message, 'MltplOrdrDtls/XpryDtTm/DtTm') : `${day.slice(0, 10)}T23:59:59.999`;
}

/** An order that asks for what the register or the dealing cannot do is refused, and never dealt as something else. */
function refuseUnsupported(message: Xml, order: Xml): void {
  if (textAt(message, 'MltplOrdrDtls/ReqdFutrTradDt'))
    throw new BadValue('ReqdFutrTradDt is not supported: an order deals by when it is received.');
  if (all(order, 'SubAcctForHldg').length + all(message, 'MltplOrdrDtls/InvstmtAcctDtls/SubAcctDtls').length > 0)
    throw new BadValue('The order is for a sub-account, and the register has none. Send it with an AcctId of its own.');
}

/** Undefined for any other document. A subscription carries no payment, so it waits for a next version with `paidAt`. */
export function isoOrders(document: Xml, name: string, context: Context): Row[] | undefined {
  const subscriptions = all(document, 'Document/SbcptOrdr')[0];
  const redemptions = all(document, 'Document/RedOrdr')[0];
  const message = subscriptions ?? redemptions;
  if (!message) return undefined;
  const kind = subscriptions ? 'subscribe' : 'redeem';
  const investorId = textAt(message, 'MltplOrdrDtls/InvstmtAcctDtls/AcctId');

  return all(message, 'MltplOrdrDtls/IndvOrdrDtls').flatMap((order, index) => {
    const known: Record<string, string | undefined> = { id: textAt(order, 'OrdrRef'), investorId, kind };
    try {
      const target = targetOf(order, context);
      known.fundId = target.terms.id;
      refuseUnsupported(message, order);
      const times = { receivedAt: receiptOf(message, target.terms.timeZone), expiresAt: expiryOf(message) };
      const size = sizeOf(all(order, subscriptions ? 'AmtOrUnits' : 'AmtOrUnitsOrPctg')[0], kind, target);
      return readAsTable(
        'orders',
        [{ line: index + 1, cells: { ...known, ...times, classId: target.of.id, ...size, idPerInvestor: 'true' } }],
        { name },
        context,
      );
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      return [{ arrival: invalid('orders', readableOf(known), error.message, `${name} order ${index + 1}`) }];
    }
  });
}
