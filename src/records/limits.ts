/** What any one value may be. The limits lie far above what real funds bring; past them a record is refused at once. */
import { hasAtMostPlaces, RECORD_SCALE, type Decimal } from '../core/basics/decimal';
import type { Field } from './schemas';

export const LIMITS = {
  recordBytes: 65_536,
  idLength: 128,
  textLength: 2000,
  /** Before the decimal point. */
  digits: 18,
  firstDay: '1900-01-01',
  lastDay: '2199-12-31',
  /** Hybrid bonds state maturities a thousand years off. */
  lastMaturity: '9999-01-01',
} as const;

const FREE_TEXT = new Set(['name', 'manager', 'reason']);
const FIRST_INSTANT = Date.parse(LIMITS.firstDay);
const LAST_INSTANT = Date.parse(LIMITS.lastDay);

/** A value that cannot be taken. Its message starts with the field's name. */
export class BadValue extends Error {}

/** Users' text in a message: quoted, on one line, and short. */
export const quoted = (text: string): string =>
  JSON.stringify(text.length > 60 ? `${text.slice(0, 60).toWellFormed()}…` : text);

/** The texts of a faulty record that are fit to name it by. */
export const readableOf = (values: object): object =>
  Object.fromEntries(
    Object.entries(values).filter(
      ([name, value]) =>
        name !== 'version' && typeof value === 'string' && value !== '' && value.length <= LIMITS.idLength,
    ),
  );

export function checkedText({ name, oneOf }: Field, text: string): string {
  if (oneOf && text !== '') {
    // The schema's own text, which is shared by all records and is quick to compare.
    for (const choice of oneOf) if (choice === text) return choice;
    throw new BadValue(`${name} is ${quoted(text)}; it must be one of ${oneOf.join(', ')}.`);
  }
  if (text.length <= LIMITS.idLength) return text;
  const most = FREE_TEXT.has(name) ? LIMITS.textLength : LIMITS.idLength;
  if (text.length > most) throw new BadValue(`${name} is ${text.length} characters long; the limit is ${most}.`);
  return text;
}

export function checkedDecimal({ name }: Field, value: Decimal): Decimal {
  if (value.e >= LIMITS.digits)
    throw new BadValue(`${name} has over ${LIMITS.digits} digits before the decimal point.`);
  if (!hasAtMostPlaces(value, RECORD_SCALE))
    throw new BadValue(`${name} has over ${RECORD_SCALE} decimal places. Round it.`);
  return value;
}

export function checkedInstant({ name }: Field, instant: number, record = ''): number {
  const isMaturity = name === 'maturityDate' && record === 'Instrument';
  if (instant >= FIRST_INSTANT && instant <= (isMaturity ? Date.parse(LIMITS.lastMaturity) : LAST_INSTANT))
    return instant;
  throw new BadValue(
    `${name} is not between ${LIMITS.firstDay} and ${isMaturity ? LIMITS.lastMaturity : LIMITS.lastDay}.`,
  );
}

export function checkedInteger({ name }: Field, value: number): number {
  if (Number.isInteger(value) && Math.abs(value) < 2 ** 31) return value;
  throw new BadValue(`${name} is ${value}; it must be a whole number under 2,147,483,648.`);
}
