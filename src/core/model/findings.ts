import { groupBy } from '../basics/collections';
import type { Day } from '../basics/days';
import { Decimal, lesser } from '../basics/decimal';
import { booked, type Money } from '../basics/money';
import { eventId } from './events';
import type { Decision, Finding } from './records';

/** `hold` lasts until its cause is gone; `approvable` is a hold that an `approve` decision also lifts. */
const SEVERITIES = {
  'unknown-instrument': 'hold',
  'missing-price': 'hold',
  'missing-estimate': 'hold',
  'missing-rate': 'hold',
  'non-positive-nav': 'hold',
  expired: 'hold',
  'unknown-class': 'hold',
  'bad-opening': 'hold',
  unbookable: 'hold',
  'internal-fault': 'hold',
  incomplete: 'approvable',
  'refused-input': 'approvable',
  'near-miss': 'approvable',
  'doubtful-repayment': 'approvable',
  doubt: 'approvable',
  'short-position': 'approvable',
  'price-scale': 'approvable',
  'points-scale': 'approvable',
  'stale-portfolio': 'approvable',
  'price-move': 'approvable',
  'late-price': 'warning',
  'instrument-move': 'warning',
  'sources-differ': 'warning',
  'off-market-trade': 'warning',
  'off-benchmark': 'warning',
  'opening-differs': 'warning',
  'before-opening': 'warning',
  'stale-rate': 'warning',
  'rate-move': 'warning',
  'price-reverted': 'warning',
  'ignored-field': 'warning',
  'no-coupon': 'warning',
  'unknown-balance': 'warning',
  'whole-holding': 'warning',
  'fee-ended': 'warning',
  'approved-hold': 'warning',
  'inactive-market': 'warning',
  'amortised-limit': 'warning',
  'impairment-sign': 'warning',
  'stale-price': 'warning',
  overdraft: 'warning',
  'old-estimate': 'warning',
  'repeated-opening': 'warning',
  'idle-decision': 'warning',
  'first-mark': 'warning',
  'late-order': 'warning',
  'late-fact': 'warning',
  'open-plan': 'warning',
  'not-restated': 'warning',
  'restatement-withdrawn': 'warning',
  'units-not-recovered': 'warning',
  overdue: 'warning',
  'confirm-differs': 'warning',
  'unknown-account': 'warning',
  'index-move': 'warning',
  'off-market-action': 'warning',
  'hedge-ratio': 'warning',
  'closed-with-units': 'warning',
  'limit-breach': 'warning',
  'not-reported': 'warning',
} as const;

export type FindingCode = keyof typeof SEVERITIES;

export type HoldCode = { [C in FindingCode]: (typeof SEVERITIES)[C] extends 'warning' ? never : C }[FindingCode];

/** What a rule found. `publishedFindings` adds the fund, the date and the severity. */
export interface RuleFinding {
  readonly code: FindingCode;
  readonly ref: string | undefined;
  readonly message: string;
  /** How far the NAV may be off for it, in the fund's currency. */
  readonly atStake?: Money;
}

export const finding = (code: FindingCode, ref: string | undefined, message: string): RuleFinding => ({
  code,
  ref,
  message,
});

/** A stake is rounded as money, and never negative. One that is absurdly large is cut to what a record can carry. */
export const withStake = (warning: RuleFinding, amount: Decimal, currency: string): RuleFinding => ({
  ...warning,
  atStake: booked(lesser(amount.abs(), LARGEST_STAKE), currency),
});

const LARGEST_STAKE = new Decimal('1e20');

/** A rule's result, with what it found on the way. */
export interface WithFindings<T> {
  readonly result: T;
  readonly findings: readonly RuleFinding[];
}

export const NO_FINDINGS: readonly RuleFinding[] = [];

export const withFindings = <T>(result: T, findings = NO_FINDINGS): WithFindings<T> => ({ result, findings });

export const isHoldCode = (code: string): boolean =>
  Object.hasOwn(SEVERITIES, code) && SEVERITIES[code as FindingCode] !== 'warning';

export const isApprovable = (code: string): boolean => SEVERITIES[code as FindingCode] === 'approvable';

export const FINDING_CODES = Object.keys(SEVERITIES);
export const HOLD_CODES = FINDING_CODES.filter(isHoldCode);

export const holdsThePrice = ({ severity }: Finding): boolean => severity === 'hold';

/** Whether it leaves a figure unknown, so that nothing built on that figure means anything. */
export const leavesAGap = ({ code }: RuleFinding): boolean => SEVERITIES[code] === 'hold';

/** Of several findings with one code and ref, the first. */
export function distinctFindings(findings: readonly RuleFinding[]): RuleFinding[] {
  return [...groupBy(findings, ({ code, ref }) => eventId(code, ref)).values()].flatMap((same) => same.slice(0, 1));
}

/** A hold that one of the `approvals` names becomes a warning, for the record. */
export function publishedFindings(
  fundId: string,
  date: Day,
  findings: readonly RuleFinding[],
  approvals: readonly Decision[] = [],
): Finding[] {
  return distinctFindings(findings).map(({ code, ref, message, atStake }): Finding => {
    const published = { fundId, date, code, ref, message, eventId: eventId(fundId, date, code, ref) };
    if (SEVERITIES[code] !== 'approvable')
      return { ...published, severity: SEVERITIES[code], atStake: atStake?.amount, currency: atStake?.currency };
    const approval = approvals.find((decision) => decision.ref === code);
    if (!approval)
      return {
        ...published,
        severity: 'hold',
        message: `${message} Correct the input, or approve ${code} for ${date}.`,
      };
    const { by, approvedBy, reason } = approval;
    return {
      ...published,
      code: 'approved-hold',
      severity: 'warning',
      message: `${code} was approved: ${message}`,
      eventId: eventId(fundId, date, 'approved-hold', code, ref),
      by,
      approvedBy,
      reason,
    };
  });
}
