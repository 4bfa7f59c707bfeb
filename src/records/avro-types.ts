/** avsc's types, with the few that navstrike reads and writes in its own way. avsc takes them through its `typeHook`. */
import { Type, types, type ForSchemaOptions, type Schema } from 'avsc';
import { dayNumber } from '../core/basics/days';
import type { Decimal } from '../core/basics/decimal';
import { writeDecimal } from './decimal-digits';
import { putShortText } from './texts';

/** avsc's place in a buffer. Going past the end is no error until the whole record is done. */
export interface Tap {
  readonly buf: Buffer;
  pos: number;
  readLong(): number;
  readString(): string;
  writeLong(value: number): void;
  writeString(text: string): void;
}

interface Codec {
  _read(tap: Tap): unknown;
  _write(tap: Tap, value: unknown): void;
}

export interface Logical {
  readonly logicalType?: string;
  readonly scale?: number;
}

export class BrokenBytes extends Error {}

export const codecOf = (type: Type | undefined): Codec => type as unknown as Codec;
export const changed = (type: Type, codec: Partial<Codec>): Type =>
  Object.create(type, Object.getOwnPropertyDescriptors(codec)) as Type;

/** avsc believes a stated length, and five bytes can claim fifty million items. This bounds it by the bytes that are left. */
export function itemsAt(tap: Tap, readItem: (tap: Tap) => unknown): unknown[] {
  const items: unknown[] = [];
  for (let count = tap.readLong(); count !== 0; count = tap.readLong()) {
    if (count < 0) tap.readLong();
    if (Math.abs(count) > tap.buf.length - tap.pos || items.length > tap.buf.length)
      throw new BrokenBytes('a list is longer than the message');
    for (let left = Math.abs(count); left > 0; left--) items.push(readItem(tap));
  }
  return items;
}

function bounded(type: Type & { itemsType?: Type; valuesType?: Type }): Type {
  const item = codecOf(type.itemsType ?? type.valuesType);
  const readItem = (tap: Tap): unknown => (type.valuesType ? [tap.readString(), item._read(tap)] : item._read(tap));
  return changed(type, { _read: (tap) => itemsAt(tap, readItem) });
}

const logicals = new WeakMap<Type, Logical>();

/** What the schema of a `readingType` said beside the type itself. */
export const logicalOf = (type: Type): Logical => logicals.get(type) ?? {};

function forReading(schema: Schema, options: ForSchemaOptions): Type | undefined {
  if (typeof schema === 'string' || Array.isArray(schema)) return undefined;
  const { logicalType, ...rest } = schema as Logical & { type: string };
  if (rest.type === 'array') return bounded(new types.ArrayType(schema, options));
  if (rest.type === 'map') return bounded(new types.MapType(schema, options));
  if (logicalType === undefined) return undefined;
  const plain = Type.forSchema(rest as Schema, options);
  logicals.set(plain, { logicalType, scale: rest.scale });
  return plain;
}

/** For any writer's schema. */
export const readingType = (schema: object): Type => Type.forSchema(schema as Schema, { typeHook: forReading });

function optional(type: Type): Type {
  const write = codecOf(type)._write.bind(type);
  return changed(type, {
    _write(tap, value) {
      const isAbsent = value === undefined || value === null;
      tap.buf[tap.pos++] = isAbsent ? 0 : 2; // the branch, as a varint
      if (!isAbsent) write(tap, value);
    },
  });
}

const TEXT = changed(Type.forSchema('string'), {
  _write(tap, value) {
    const text = value as string;
    if (!putShortText(text, tap.buf, tap.pos + 1)) return tap.writeString(text);
    tap.writeLong(text.length);
    tap.pos += text.length;
  },
});

function forWriting(schema: Schema, options: ForSchemaOptions): Type | undefined {
  if (schema === 'string') return TEXT;
  if (Array.isArray(schema)) return optional(Type.forSchema(schema[1] as Schema, options));
  const { logicalType } = schema as Logical;
  if (logicalType === 'date')
    return changed(Type.forSchema('int'), { _write: (tap, day) => tap.writeLong(dayNumber(day as string)) });
  if (logicalType !== 'decimal') return undefined;
  return changed(Type.forSchema('bytes'), {
    _write(tap, value) {
      const length = writeDecimal(value as Decimal, tap.buf, tap.pos + 1);
      tap.writeLong(length);
      tap.pos += length;
    },
  });
}

/** For our own schemas, whose only unions are null and one type. It takes records as the core makes them. */
export function writingType(schema: object): Type {
  // With a default, avsc would write an absent field by a slow call into Node.
  const text = JSON.stringify(schema, (key, value: unknown) =>
    key === 'default' && value === null ? undefined : value,
  );
  return Type.forSchema(JSON.parse(text) as Schema, { typeHook: forWriting });
}
