import { groupBy } from '../basics/collections';
import type { Day } from '../basics/days';
import { eventId } from './events';
import type { Finding } from './records';

/** `hold` lasts until its cause is gone; `approvable` is a hold that an `approve` decision also lifts. */
const SEVERITIES = {
  'unknown-instrument': 'hold',
  'missing-price': 'hold',
  'missing-estimate': 'hold',
  'missing-rate': 'hold',
  'non-positive-nav': 'hold',
  'unknown-class': 'hold',
  'bad-opening': 'hold',
  unbookable: 'hold',
  'internal-fault': 'hold',
  incomplete: 'approvable',
  'refused-input': 'approvable',
  'short-position': 'approvable',
  'price-scale': 'approvable',
  'stale-portfolio': 'approvable',
  'price-move': 'approvable',
  'approved-hold': 'warning',
  'inactive-market': 'warning',
  'amortised-limit': 'warning',
  'impairment-sign': 'warning',
  'stale-price': 'warning',
  'stale-rate': 'warning',
  'instrument-move': 'warning',
  'rate-move': 'warning',
  overdraft: 'warning',
  'old-estimate': 'warning',
  'repeated-opening': 'warning',
  'idle-decision': 'warning',
  'first-mark': 'warning',
  'late-order': 'warning',
  'late-fact': 'warning',
  'not-restated': 'warning',
  'restatement-withdrawn': 'warning',
  'units-not-recovered': 'warning',
} as const;

export type FindingCode = keyof typeof SEVERITIES;

/** What a rule found. `publishedFindings` adds the fund, the date and the severity. */
export interface RuleFinding {
  readonly code: FindingCode;
  readonly ref: string | undefined;
  readonly message: string;
}

export const finding = (code: FindingCode, ref: string | undefined, message: string): RuleFinding => ({
  code,
  ref,
  message,
});

/** A rule's result, with what it found on the way. */
export interface WithFindings<T> {
  readonly result: T;
  readonly findings: readonly RuleFinding[];
}

export const NO_FINDINGS: readonly RuleFinding[] = [];

export const withFindings = <T>(result: T, findings = NO_FINDINGS): WithFindings<T> => ({ result, findings });

export const isHoldCode = (code: string): boolean =>
  Object.hasOwn(SEVERITIES, code) && SEVERITIES[code as FindingCode] !== 'warning';

export const FINDING_CODES = Object.keys(SEVERITIES);
export const HOLD_CODES = FINDING_CODES.filter(isHoldCode);

export const holdsThePrice = ({ severity }: Finding): boolean => severity === 'hold';

/** Whether it leaves a figure unknown, so that nothing built on that figure means anything. */
export const leavesAGap = ({ code }: RuleFinding): boolean => SEVERITIES[code] === 'hold';

/** Of several findings with one code and ref, the first. */
function distinct(findings: readonly RuleFinding[]): RuleFinding[] {
  return [...groupBy(findings, ({ code, ref }) => eventId(code, ref)).values()].flatMap((same) => same.slice(0, 1));
}

/** A hold whose code is `approved` becomes a warning, for the record. */
export function publishedFindings(
  fundId: string,
  date: Day,
  findings: readonly RuleFinding[],
  approved: readonly string[] = [],
): Finding[] {
  return distinct(findings).map(({ code, ref, message }): Finding => {
    const published = { fundId, date, code, ref, message, eventId: eventId(fundId, date, code, ref) };
    if (SEVERITIES[code] !== 'approvable') return { ...published, severity: SEVERITIES[code] };
    if (!approved.includes(code)) {
      return {
        ...published,
        severity: 'hold',
        message: `${message} Correct the input, or approve ${code} for ${date}.`,
      };
    }
    return {
      ...published,
      code: 'approved-hold',
      severity: 'warning',
      message: `${code} was approved: ${message}`,
      eventId: eventId(fundId, date, 'approved-hold', code, ref),
    };
  });
}
