/** The fields that only some kinds of a record use. Any other kind ignores them. */
import type { Input, InputKind } from '../model/events';

/** `unset` is the value that says nothing, where the field has a default. */
type Use = readonly [field: string, kinds: readonly string[], unset?: string];

const SECURITY_TRADES = ['buy', 'sell'];
const LOANS = ['deposit', 'repo', 'reverse-repo'];
const FX = ['fx-spot', 'fx-forward'];
const DEBT = ['bond', 'bill'];
const NEW_UNITS = ['split', 'bonus', 'exchange', 'spin-off'];
const ENDINGS = ['exercise', 'lapse'];
const OPTIONS = ['option', 'right', 'otc'];
const OWED = ['receivable', 'investment-payable', 'epm-payable', 'fee-payable', 'unit-payable'];

const USES: Readonly<Partial<Record<InputKind, readonly Use[]>>> = {
  instruments: [
    ['multiplier', ['future', ...OPTIONS], '1'],
    ['underlyingId', ['future', ...OPTIONS]],
    ['strike', OPTIONS],
    ['optionType', OPTIONS],
    ['couponBasis', DEBT],
    ['indexed', DEBT, 'false'],
    ['floating', DEBT, 'false'],
    ['covered', DEBT, 'false'],
    ['couponPct', DEBT],
    ['couponsPerYear', DEBT, '1'],
    ['dayCount', DEBT, 'ACT/ACT-ICMA'],
    ['issueDate', DEBT],
    ['firstCouponDate', DEBT],
    ['penultimateCouponDate', DEBT],
    ['maturityDate', [...DEBT, 'future', 'option', 'right']],
    ['redemptionPct', DEBT, '100'],
    ['exCouponDays', DEBT, '0'],
  ],
  openings: [
    ['quantity', ['position', 'units']],
    ['amount', ['position', 'cash', 'class', ...OWED]],
    ['price', ['class']],
    ['units', ['class']],
    ['since', ['position', 'units']],
    ['dueDate', OWED],
    ['account', ['cash', ...OWED]],
    ['cost', ['position']],
    ['fundCost', ['position']],
    ['classId', ['units', 'class', 'fee-payable']],
  ],
  'corporate-actions': [
    ['newUnits', NEW_UNITS],
    ['oldUnits', NEW_UNITS],
    ['newInstrumentId', ['exchange', 'spin-off']],
    ['fractionPrice', NEW_UNITS],
    ['pct', ['redemption']],
    ['price', ['redemption']],
    ['costPct', ['spin-off']],
  ],
  cash: [['toAccount', ['transfer']]],
  'fee-accruals': [['account', ['pay']]],
  trades: [
    ['instrumentId', [...SECURITY_TRADES, ...ENDINGS, 'offer-bid']],
    ['quantity', [...SECURITY_TRADES, ...ENDINGS]],
    ['accrued', SECURITY_TRADES],
    ['classId', FX],
    ['price', SECURITY_TRADES],
    ['amount', ['offer-bid', ...LOANS, ...FX]],
    ['ratePct', LOANS],
    ['maturityDate', LOANS],
    ['dayCount', LOANS, 'ACT/360'],
    ['counterAmount', FX],
    ['counterCurrency', FX],
  ],
  orders: [
    ['paidAt', ['subscribe']],
    ['toClassId', ['switch']],
    ['toInvestorId', ['transfer']],
  ],
  decisions: [
    ['ref', ['approve', 'impair']],
    ['classId', ['distribute', 'split']],
    ['currency', ['distribute']],
    ['newUnits', ['split']],
    ['oldUnits', ['split']],
    ['pct', ['impair']],
    ['amount', ['approve', 'distribute']],
    ['payDate', ['distribute']],
  ],
};

/** The fields that are filled, other than with their default, though the record's kind has no use for them. */
export function ignoredFieldsOf(input: Input): string[] {
  const record = input.record as unknown as Readonly<Record<string, { toString(): string } | undefined>> & {
    kind: string;
  };
  const ignored: string[] = [];
  for (const [field, kinds, unset] of USES[input.kind] ?? []) {
    const value = record[field];
    if (value !== undefined && !kinds.includes(record.kind) && value.toString() !== unset) ignored.push(field);
  }
  return ignored;
}
