import type { Day } from '../basics/days';
import { eventId } from '../events';
import type { Finding } from '../records';

/** `hold` lasts until its cause is gone; `approvable` is a hold that an `approve` decision also lifts. */
const GRAVITY = {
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

export type FindingCode = keyof typeof GRAVITY;

export interface Concern {
  readonly code: FindingCode;
  readonly ref: string | undefined;
  readonly message: string;
}

/** A day's concerns so far: one for each code and ref. */
export type Concerns = Map<string, Concern>;

export function raise(on: { concerns: Concerns }, code: FindingCode, ref: string | undefined, message: string): void {
  const key = eventId(code, ref);
  if (!on.concerns.has(key)) on.concerns.set(key, { code, ref, message });
}

export const isHoldCode = (code: string): boolean =>
  Object.hasOwn(GRAVITY, code) && GRAVITY[code as FindingCode] !== 'warning';

export const HOLD_CODES = Object.keys(GRAVITY).filter(isHoldCode);

/** The first concern that leaves a figure unknown, so that nothing built on it means anything. */
export const firstGap = (concerns: Concerns): Concern | undefined =>
  [...concerns.values()].find(({ code }) => GRAVITY[code] === 'hold');

/** The concerns as they are published. One that was approved becomes a warning, for the record. */
export function findingsOf(fundId: string, date: Day, concerns: Concerns, approved: ReadonlySet<string>): Finding[] {
  return [...concerns.values()].map(({ code, ref, message }): Finding => {
    const finding = { fundId, date, code, ref, message, eventId: eventId(fundId, date, code, ref) };
    if (GRAVITY[code] !== 'approvable') return { ...finding, severity: GRAVITY[code] };
    if (!approved.has(code)) {
      return { ...finding, severity: 'hold', message: `${message} Correct the input, or approve ${code} for ${date}.` };
    }
    return {
      ...finding,
      code: 'approved-hold',
      severity: 'warning',
      message: `${code} was approved: ${message}`,
      eventId: eventId(fundId, date, 'approved-hold', code, ref),
    };
  });
}
