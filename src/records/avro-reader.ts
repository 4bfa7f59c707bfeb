/**
 * Reads a message with its writer's schema, and takes our fields from it by name. avsc's own resolution would read a
 * decimal of scale 2 as one of scale 12 without a word.
 */
import type { Type } from 'avsc';
import { dayNumber, dayOfNumber, MS_PER_DAY } from '../core/basics/days';
import type { Decimal } from '../core/basics/decimal';
import { BrokenBytes, changed, codecOf, itemsAt, logicalOf, readingType, type Tap } from './avro-types';
import { HEADER_BYTES } from './avro-writer';
import { builderOf, type BuildStep } from './builder';
import { decimalFromBytes, MOST_DECIMAL_BYTES } from './decimal-digits';
import { BadValue, checkedDecimal, checkedInstant, checkedInteger, checkedText, LIMITS } from './limits';
import { isRequired, type Field, type FieldType, type Shape } from './schemas';
import { textAt } from './texts';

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

type Read<T = unknown> = (tap: Tap) => T;

/** Where a value goes. `isInput` holds it to the limits. */
interface Target {
  readonly record: string;
  readonly field: Field;
  readonly isInput: boolean;
}

/** Moves past a length and so many bytes, and gives where they start. */
function skipBytes(tap: Tap): number {
  const length = tap.readLong();
  if (length < 0 || length > tap.buf.length - tap.pos) throw new BrokenBytes('a length does not fit the message');
  return (tap.pos += length) - length;
}

const readText: Read<string> = (tap) => textAt(tap.buf, skipBytes(tap), tap.pos);

function decimalReader({ field, isInput }: Target, written: Type & { size?: number }, scale: number): Read<Decimal> {
  const { size } = written;
  return (tap) => {
    const start = size === undefined ? skipBytes(tap) : (tap.pos += size) - size;
    if (tap.pos === start || tap.pos > start + MOST_DECIMAL_BYTES)
      throw new BadValue(`${field.name} is a decimal of ${tap.pos - start} bytes.`);
    const value = decimalFromBytes(tap.buf, scale, start, tap.pos);
    return isInput ? checkedDecimal(field, value) : value;
  };
}

function valueReader(target: Target, type: FieldType, written: Type): Read {
  const { record, field, isInput } = target;
  const { typeName } = written;
  const { logicalType, scale = 0 } = logicalOf(written);
  const plain = codecOf(written);
  if (type.is === 'string' && (typeName === 'string' || typeName === 'enum')) {
    const read = typeName === 'string' ? readText : (tap: Tap) => plain._read(tap) as string;
    return isInput ? (tap) => checkedText(field, read(tap)) : read;
  }
  if (type.is === 'boolean' && typeName === 'boolean') return (tap) => plain._read(tap);
  if (type.is === 'int' && (typeName === 'int' || typeName === 'long'))
    return (tap) => checkedInteger(field, tap.readLong());
  if (type.is === 'date' && typeName === 'int')
    return (tap) => dayOfNumber(checkedInstant(field, tap.readLong() * MS_PER_DAY, record) / MS_PER_DAY);
  if (type.is === 'instant' && typeName === 'long' && !logicalType?.startsWith('local')) {
    const perMs = logicalType === 'timestamp-micros' ? 1000 : 1;
    return (tap) => checkedInstant(field, Math.ceil((plain._read(tap) as number) / perMs));
  }
  const isScale = Number.isInteger(scale) && scale >= 0 && scale < 100;
  if (type.is === 'decimal' && (typeName === 'bytes' || typeName === 'fixed') && logicalType === 'decimal' && isScale)
    return decimalReader(target, written, scale);
  if (type.is === 'record' && typeName === 'record') return recordReader(type, written, isInput);
  if (type.is === 'list' && typeName === 'array') {
    const item = { ...target, field: { ...field, type: type.of, optional: false, fallback: undefined } };
    const readItem = fieldReader(item, (written as Type & { itemsType: Type }).itemsType);
    return (tap) => itemsAt(tap, readItem);
  }
  const stated = logicalType ?? (typeName.startsWith('union') ? 'a union' : typeName);
  throw new Undecodable(`Its schema has ${field.name} as ${stated}, where a ${type.is} is needed.`);
}

/** Null is no value, and in an input, nor is an empty text. */
function fieldReader(target: Target, written: Type): Read {
  const { field, isInput } = target;
  const { types: branches = [] } = written as Type & { types?: Type[] };
  const [only, other] = branches.filter(({ typeName }) => typeName !== 'null');
  const read = valueReader(target, field.type, only && !other ? only : written);
  const ofValue = only && branches.indexOf(only);
  const ofNull = branches.length === 2 ? branches.findIndex((branch) => branch !== only) : undefined;
  const { fallback } = field;
  const isNeeded = isRequired(field);
  return (tap) => {
    const branch = ofValue === undefined ? ofValue : tap.readLong();
    if (branch === ofValue) {
      const value = read(tap);
      if (!isInput || value !== '') return value;
    } else if (branch !== ofNull) throw new BrokenBytes('a union has no such branch');
    if (isNeeded) throw new BadValue(`${field.name} is needed.`);
    return fallback;
  };
}

function recordReader(shape: Shape, written: Type, isInput: boolean): Read<object> {
  const steps = (written as Type & { fields: { name: string; type: Type }[] }).fields.map(
    ({ name, type }): BuildStep<Tap> => {
      const field = shape.fields.find((own) => own.name === name);
      const read = field && fieldReader({ record: shape.name, field, isInput }, type);
      return { name, read: read ?? ((tap) => codecOf(type)._read(tap)) };
    },
  );
  for (const field of shape.fields) {
    if (steps.some(({ name }) => name === field.name)) continue;
    if (isRequired(field)) throw new Undecodable(`Its schema has no field ${field.name}.`);
    steps.push({ name: field.name, read: () => field.fallback });
  }
  return builderOf(
    steps,
    shape.fields.map(({ name }) => name),
  );
}

const decoded = (type: Type, message: Buffer): { value: object; offset: number } => type.decode(message, HEADER_BYTES);

/** The dates of a faulty record that lie within the limits. A refusal holds from its own. */
function datesIn({ fields }: Shape, values: object): object {
  const isWithin = (number: number): boolean =>
    dayNumber(LIMITS.firstDay) <= number && number <= dayNumber(LIMITS.lastDay);
  const dates = fields.flatMap(({ name, type }) => {
    const value: unknown = Reflect.get(values, name);
    return type.is === 'date' && typeof value === 'number' && isWithin(value)
      ? [[name, dayOfNumber(value)] as const]
      : [];
  });
  return Object.fromEntries(dates);
}

/**
 * Why a message could not be taken. avsc reads it again, to tell broken bytes from a record with a bad value. A fault of
 * our own refuses the record by its name, which holds its fund and blocks no other.
 */
function faultOf(shape: Shape, written: Type, message: Buffer, error: unknown): Error {
  try {
    const { value, offset } = decoded(written, message);
    if (offset !== message.length)
      return new Undecodable(`It is ${offset < 0 ? 'shorter' : 'longer'} than its schema says.`);
    const readable = { ...readableOf(value), ...datesIn(shape, value) };
    if (error instanceof BadValue) return new InvalidRecord(error.message, readable);
    if (!(error instanceof BrokenBytes))
      return new InvalidRecord(`navstrike failed on this record: ${String(error)}. Please report it.`, readable);
  } catch (broken) {
    error = broken;
  }
  return new Undecodable(`It does not fit its schema: ${(error as Error).message}.`);
}

/** `isInput` holds the values to the limits. Both this and the reader that it gives throw `Undecodable`. */
export function avroReader(shape: Shape, writerSchema: object, isInput: boolean): (message: Buffer) => object {
  const written = readingType(writerSchema);
  const ours = changed(written, { _read: recordReader(shape, written, isInput) });
  return (message) => {
    try {
      const { value, offset } = decoded(ours, message);
      if (offset !== message.length) throw new BrokenBytes('its length is another');
      return value;
    } catch (error) {
      throw faultOf(shape, written, message, error);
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
