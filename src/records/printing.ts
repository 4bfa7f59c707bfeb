import { getOrCreate } from '../core/basics/collections';
import { type Decimal, ONE } from '../core/basics/decimal';
import { placesOf } from '../core/basics/money';
import type { Input } from '../core/model/events';
import { shapeOf, type Field, type RecordKind } from './schemas';

export type Print = (value: unknown, record: object) => string;

interface Scales {
  readonly currency?: string;
  readonly fundCurrency?: string;
  readonly priceDecimals?: number;
  readonly unitDecimals?: number;
}

const PLACES: Record<NonNullable<Field['printAs']>, (record: Scales) => number | undefined> = {
  money: ({ currency = '' }) => placesOf(currency),
  'fund-money': ({ fundCurrency = '' }) => placesOf(fundCurrency),
  price: ({ priceDecimals }) => priceDecimals,
  units: ({ unitDecimals }) => unitDecimals,
  percent: () => 4,
};

/** With at least so many decimal places. It pads, and never rounds. */
export function atScale(value: Decimal, places = 0): string {
  const text = value === ONE ? '1' : value.isZero() ? '0' : value.toString();
  if (places === 0) return text;
  const point = text.indexOf('.');
  const missing = places - (point < 0 ? 0 : text.length - point - 1);
  return missing <= 0 ? text : `${text}${point < 0 ? '.' : ''}${'0'.repeat(missing)}`;
}

/** Prints a field's value: money, prices and units at their scale. */
export function printerOf({ type, printAs }: Field): Print {
  const placesIn = printAs && PLACES[printAs];
  if (type.is === 'decimal') return (value, record) => atScale(value as Decimal, placesIn?.(record));
  return type.is === 'instant' ? (value) => new Date(value as number).toISOString() : String;
}

/** A flat record's field as text, and nothing for an absent value. */
export function printField(field: Field, record: object): string {
  const value: unknown = record[field.name as keyof object];
  return value === undefined ? '' : printerOf(field)(value, record);
}

const byName = new Map<RecordKind, Map<string, Field>>();

/** A record as JSON takes it, with decimals as text so that no reader rounds them. */
export function printRecord(kind: RecordKind, record: object): Record<string, unknown> {
  const fields = getOrCreate(byName, kind, () => new Map(shapeOf(kind).fields.map((field) => [field.name, field])));
  return Object.fromEntries(
    Object.entries(record).flatMap(([name, value]: [string, unknown]) => {
      const field = fields.get(name);
      return field && value !== undefined
        ? [[name, field.type.is === 'decimal' ? printField(field, record) : value]]
        : [];
    }),
  );
}

/** The fields that are not at their default. A field that a later schema adds does not change it. */
export function contentOf({ kind, record }: Input): Record<string, unknown> {
  const content: Record<string, unknown> = {};
  for (const { name, fallback } of shapeOf(kind).fields) {
    const value: unknown = record[name as keyof object];
    if (value !== undefined && value !== fallback && !(Array.isArray(value) && value.length === 0))
      content[name] = value;
  }
  return content;
}
