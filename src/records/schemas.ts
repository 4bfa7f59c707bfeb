/** The `.avsc` files are the one source of a record's shape. This reads them into a form that is easy to walk. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** In the order in which a book's rows of one instant are taken. */
export const INPUT_KINDS = [
  'funds',
  'instruments',
  'openings',
  'corporate-actions',
  'prices',
  'rates',
  'trades',
  'cash',
  'fee-accruals',
  'orders',
  'decisions',
  'past-prices',
  'triggers',
] as const;

export const OUTPUT_KINDS = [
  'valuations',
  'unit-prices',
  'settled-orders',
  'order-statuses',
  'valuation-lines',
  'journal',
  'price-moves',
  'findings',
  'rejections',
  'restatements',
  'compensations',
  'distributions',
  'realised-gains',
  'limit-checks',
  'plan-statuses',
] as const;

export const RECORD_KINDS = [...INPUT_KINDS, ...OUTPUT_KINDS, 'cuts'] as const;
export type RecordKind = (typeof RECORD_KINDS)[number];

export type FieldType =
  | { readonly is: 'string' | 'int' | 'boolean' | 'date' | 'instant' }
  | { readonly is: 'decimal'; readonly scale: number }
  | { readonly is: 'list'; readonly of: FieldType }
  | Shape;

export interface Shape {
  readonly is: 'record';
  readonly name: string;
  readonly doc: string;
  readonly fields: readonly Field[];
}

export interface Field {
  readonly name: string;
  readonly doc: string;
  readonly type: FieldType;
  /** It may be absent, and then has no value. */
  readonly optional: boolean;
  /** It may be absent, and then has this value. */
  readonly fallback: unknown;
  readonly oneOf: readonly string[] | undefined;
  readonly printAs: 'money' | 'fund-money' | 'price' | 'units' | 'percent' | undefined;
}

export type AvroType = string | readonly AvroType[] | AvroRecord | AvroOther;

export interface AvroRecord {
  readonly type: 'record';
  readonly name: string;
  readonly doc: string;
  readonly fields: readonly AvroField[];
}

export interface AvroField extends Partial<Pick<Field, 'oneOf' | 'printAs'>> {
  readonly name: string;
  readonly doc: string;
  readonly type: AvroType;
  readonly default?: unknown;
}

interface AvroOther {
  readonly type: 'array' | 'bytes' | 'int' | 'long';
  readonly items?: AvroType;
  readonly logicalType?: string;
  readonly scale?: number;
}

const isUnion = (type: AvroType): type is readonly AvroType[] => Array.isArray(type);

function typeOf(type: AvroType): FieldType {
  if (type === 'string' || type === 'int' || type === 'boolean') return { is: type };
  if (isUnion(type)) return typeOf(type[1] ?? 'null');
  if (typeof type !== 'string') {
    if (type.type === 'record') return shapeFrom(type);
    if (type.items) return { is: 'list', of: typeOf(type.items) };
    if (type.logicalType === 'decimal') return { is: 'decimal', scale: type.scale ?? 0 };
    if (type.logicalType === 'date') return { is: 'date' };
    if (type.logicalType === 'timestamp-millis') return { is: 'instant' };
  }
  throw new Error(`The schemas have a type that navstrike does not use: ${JSON.stringify(type)}`);
}

function shapeFrom({ name, doc, fields }: AvroRecord): Shape {
  return {
    is: 'record',
    name,
    doc,
    fields: fields.map((field) => ({
      name: field.name,
      doc: field.doc,
      type: typeOf(field.type),
      optional: field.default === null,
      fallback: field.default ?? undefined,
      oneOf: field.oneOf,
      printAs: field.printAs,
    })),
  };
}

export function schemaOf(kind: RecordKind): AvroRecord {
  return JSON.parse(readFileSync(join(__dirname, '../../schemas', `${kind}.avsc`), 'utf8')) as AvroRecord;
}

const shapes = new Map<RecordKind, Shape>();

export function shapeOf(kind: RecordKind): Shape {
  let shape = shapes.get(kind);
  if (!shape) shapes.set(kind, (shape = shapeFrom(schemaOf(kind))));
  return shape;
}

export const choicesOf = (kind: RecordKind, field: string): readonly string[] =>
  shapeOf(kind).fields.find(({ name }) => name === field)?.oneOf ?? [];

export const isRequired = (field: Field): boolean => !field.optional && field.fallback === undefined;

/** Every field at its default. Records that are copied from it share one shape, which keeps them quick to read. */
export function blankRecord(fields: readonly Field[]): Record<string, unknown> {
  const blank = JSON.parse(JSON.stringify(Object.fromEntries(fields.map(({ name }) => [name, null])))) as Record<
    string,
    unknown
  >;
  for (const { name, fallback } of fields) blank[name] = fallback;
  return blank;
}
