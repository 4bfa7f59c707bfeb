import { type Decimal, HUNDRED, isNegative, isPositive } from '../basics/decimal';
import { isCurrency } from '../basics/money';

/** What is wrong, starting with the field's name; undefined if nothing is. */
export type Problem = string | undefined;

export function needs<T extends { kind: string }>(record: T, fields: readonly (keyof T & string)[]): Problem {
  for (const field of fields) if (record[field] === undefined) return `${field} is needed for kind ${record.kind}`;
  return undefined;
}

export const currencyFault = (name: string, code: string | undefined): Problem =>
  code === undefined || isCurrency(code) ? undefined : `${name} is "${code}"; it must be an ISO 4217 code`;

/** From 0 up to `most`, or with no `most`, to under 100. */
export function percentFault(name: string, pct: Decimal | undefined, most?: Decimal): Problem {
  if (!pct || (!isNegative(pct) && (most ? pct.lte(most) : pct.lt(HUNDRED)))) return undefined;
  return `${name} is ${pct.toString()}; it must be from 0 to ${most?.toString() ?? 'under 100'}`;
}

export const notNegative = (name: string, value: Decimal | undefined): Problem =>
  value && isNegative(value) ? `${name} is ${value.toString()}; it must not be negative` : undefined;

export const aboveZero = (name: string, value: Decimal | undefined): Problem =>
  value && !isPositive(value) ? `${name} is ${value.toString()}; it must be above zero` : undefined;
