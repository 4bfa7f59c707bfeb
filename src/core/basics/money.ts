import { HUNDREDTH, ONE, round, type Decimal } from './decimal';

const withPlaces = (places: number, codes: string): [string, number][] =>
  codes.split(' ').map((code) => [code, places]);

/** ISO 4217's exceptions to two decimal places. */
const PLACES = new Map([
  ...withPlaces(0, 'BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF'),
  ...withPlaces(3, 'BHD IQD JOD KWD LYD OMR TND'),
  ...withPlaces(4, 'CLF UYW'),
]);

/** Hundredths that exchanges quote in, and the currency that each is a hundredth of. */
const MAJORS = new Map([
  ['GBX', 'GBP'],
  ['GBp', 'GBP'],
  ['ZAc', 'ZAR'],
  ['ILA', 'ILS'],
]);

export const placesOf = (currency: string): number => PLACES.get(currency) ?? 2;

/** Rounds half away from zero to the currency's minor unit, as each booking and each line does. */
export const money = (amount: Decimal, currency: string): Decimal => round(amount, placesOf(currency));

export const isMinorUnit = (currency: string): boolean => MAJORS.has(currency);
export const isCurrency = (code: string): boolean => /^[A-Z]{3}$/.test(code) || MAJORS.has(code);
export const majorOf = (currency: string): string => MAJORS.get(currency) ?? currency;

/** What one unit of `currency` is in its major currency. */
export const unitOf = (currency: string): Decimal => (MAJORS.has(currency) ? HUNDREDTH : ONE);

export interface Money {
  readonly amount: Decimal;
  readonly currency: string;
}

/** An amount as it is booked: in the major currency, and rounded. */
export function booked(amount: Decimal, currency: string): Money {
  const major = majorOf(currency);
  return { amount: money(major === currency ? amount : amount.times(HUNDREDTH), major), currency: major };
}
