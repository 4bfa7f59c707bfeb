/**
 * Reads a message with its writer's schema, and takes our fields from it by name. avsc's own resolution would read a
 * decimal of scale 2 as one of scale 12 without a word.
 */
import { dayOfNumber, MS_PER_DAY } from '../core/basics/days';
import type { Decimal } from '../core/basics/decimal';
import { isScale, readingType } from './avro-types';
import { HEADER_BYTES } from './avro-writer';
import { builderOf, type Part } from './builder';
import { decimalFromBytes, MOST_DECIMAL_BYTES } from './decimal-digits';
import { BadValue, checkedDecimal, checkedInstant, checkedInteger, checkedText } from './limits';
import { isRequired, type Field, type FieldType, type Shape } from './schemas';

/** The bytes are no record of this kind. */
export class Undecodable extends Error {}

/** A record whose bytes were read, but one of whose values cannot be taken. */
export class InvalidRecord extends Error {
  constructor(
    message: string,
    /** Its short texts, to name it by. */
    readonly readable: object,
  ) {
    super(message);
  }
}

interface WrittenType {
  readonly type: string;
  readonly name?: string;
  readonly logicalType?: string;
  readonly scale?: number;
  readonly items?: unknown;
  readonly fields?: readonly { readonly name: string; readonly type: unknown }[];
}

interface Plan {
  /** Types that the writer's schema has defined so far, by name. */
  readonly named: Map<string, WrittenType>;
  readonly isInput: boolean;
}

function collectNames(schema: unknown, named: Plan['named']): Plan['named'] {
  if (typeof schema !== 'object' || schema === null) return named;
  const written = schema as WrittenType;
  if (written.name !== undefined && ['record', 'enum', 'fixed'].includes(written.type))
    named.set(written.name.replace(/.*\./, ''), written);
  for (const inner of Object.values(schema)) collectNames(inner, named);
  return named;
}

function resolve(schema: unknown, plan: Plan): WrittenType {
  if (typeof schema === 'string') return plan.named.get(schema.replace(/.*\./, '')) ?? { type: schema };
  if (!Array.isArray(schema)) return schema as WrittenType;
  const branches = schema.filter((branch) => branch !== 'null');
  return branches.length === 1 ? resolve(branches[0], plan) : { type: 'a union' };
}

function decimalIn({ name }: Field, bytes: Uint8Array, scale: number): Decimal {
  if (bytes.length > 0 && bytes.length <= MOST_DECIMAL_BYTES) return decimalFromBytes(bytes, scale);
  throw new BadValue(`${name} is a decimal of ${bytes.length} bytes.`);
}

function readerOf(field: Field, type: FieldType, written: WrittenType, plan: Plan, record: string): Part['read'] {
  const { isInput } = plan;
  const { logicalType, scale = 0 } = written;
  const isWhole = written.type === 'int' || written.type === 'long';
  if (type.is === 'string' && (written.type === 'string' || written.type === 'enum')) {
    return isInput ? (text: string) => (text === '' ? undefined : checkedText(field, text)) : (text: string) => text;
  }
  if (type.is === 'boolean' && written.type === 'boolean') return (value: boolean) => value;
  if (type.is === 'int' && isWhole) return (value: number) => checkedInteger(field, value);
  if (type.is === 'date' && written.type === 'int')
    return (days: number) => dayOfNumber(checkedInstant(field, days * MS_PER_DAY, record) / MS_PER_DAY);
  if (type.is === 'instant' && written.type === 'long' && !logicalType?.startsWith('local')) {
    const perMs = logicalType === 'timestamp-micros' ? 1000 : 1;
    return (value: number) => checkedInstant(field, Math.ceil(value / perMs));
  }
  if (type.is === 'decimal' && logicalType === 'decimal' && isScale(scale)) {
    return (read: Decimal | Uint8Array) => {
      const value = read instanceof Uint8Array ? decimalIn(field, read, scale) : read;
      return isInput ? checkedDecimal(field, value) : value;
    };
  }
  if (type.is === 'record' && written.type === 'record') return recordReader(type, written, plan);
  if (type.is === 'list' && written.type === 'array') {
    const read = readerOf(field, type.of, resolve(written.items, plan), plan, record);
    return (items: never[]) => items.map((item) => read(item));
  }
  throw new Undecodable(
    `Its schema has ${field.name} as ${logicalType ?? written.type}, where a ${type.is} is needed.`,
  );
}

function recordReader(shape: Shape, written: WrittenType, plan: Plan): (value: object) => object {
  return builderOf(
    shape.fields.map((field): Part => {
      const { name, fallback } = field;
      const [source, isNeeded] = [written.fields?.find((stated) => stated.name === name), isRequired(field)];
      if (!source && isNeeded) throw new Undecodable(`Its schema has no field ${name}.`);
      const convert = source && readerOf(field, field.type, resolve(source.type, plan), plan, shape.name);
      const read = (raw: unknown): unknown => {
        const result = raw === null ? undefined : convert?.(raw as never);
        if (result === undefined && isNeeded) throw new BadValue(`${name} is needed.`);
        return result ?? fallback;
      };
      return { name, from: name, read };
    }),
  );
}

/** `isInput` holds the values to the limits. Both this and the reader that it gives throw `Undecodable`. */
export function avroReader(shape: Shape, writerSchema: object, isInput: boolean): (message: Buffer) => object {
  const type = readingType(writerSchema);
  const read = recordReader(shape, writerSchema as WrittenType, {
    named: collectNames(writerSchema, new Map()),
    isInput,
  });
  return (message) => {
    let decoded: { value: unknown; offset: number };
    try {
      decoded = type.decode(message, HEADER_BYTES);
    } catch (error) {
      throw new Undecodable(`It does not fit its schema: ${(error as Error).message}.`);
    }
    if (decoded.offset !== message.length)
      throw new Undecodable(`It is ${decoded.offset < 0 ? 'shorter' : 'longer'} than its schema says.`);
    const value = decoded.value as object;
    try {
      return read(value);
    } catch (error) {
      throw error instanceof BadValue ? new InvalidRecord(error.message, readableOf(value)) : error;
    }
  };
}

/** The texts of a faulty record that are fit to name it by. */
export const readableOf = (values: object): object =>
  Object.fromEntries(
    Object.entries(values).filter(
      ([name, value]) => name !== 'version' && typeof value === 'string' && value !== '' && value.length <= 128,
    ),
  );
