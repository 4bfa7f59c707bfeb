/** avsc's types, with the few that navstrike reads and writes in its own way. avsc takes them through its `typeHook`. */
import { Type, types, type ForSchemaOptions, type Schema } from 'avsc';
import { dayNumber } from '../core/basics/days';
import type { Decimal } from '../core/basics/decimal';
import { decimalFromBytes, MOST_DECIMAL_BYTES, writeDecimal } from './decimal-digits';
import { textAt } from './texts';

/** avsc's place in a buffer. Going past the end is no error until the whole record is done. */
interface Tap {
  readonly buf: Buffer;
  pos: number;
  readLong(): number;
  readString(): string;
  writeLong(value: number): void;
}

interface Codec {
  _read(tap: Tap): unknown;
  _write(tap: Tap, value: unknown): void;
}

interface Stated {
  readonly type?: unknown;
  readonly logicalType?: string;
  readonly scale?: number;
}

const codecOf = (type: Type | undefined): Codec => type as unknown as Codec;
const changed = (type: Type, codec: Partial<Codec>): Type =>
  Object.create(type, Object.getOwnPropertyDescriptors(codec)) as Type;

export const isScale = (scale: number): boolean => Number.isInteger(scale) && scale >= 0 && scale < 100;

/** avsc believes a stated length, and five bytes can claim fifty million items. This bounds it by the bytes that are left. */
function bounded(type: Type & { itemsType?: Type; valuesType?: Type }): Type {
  const item = codecOf(type.itemsType ?? type.valuesType);
  return changed(type, {
    _read(tap) {
      const items: unknown[] = [];
      for (let count = tap.readLong(); count !== 0; count = tap.readLong()) {
        if (count < 0) tap.readLong();
        if (Math.abs(count) > tap.buf.length - tap.pos || items.length > tap.buf.length)
          throw new Error('a list is longer than the message');
        for (let left = Math.abs(count); left > 0; left--)
          items.push(type.valuesType ? [tap.readString(), item._read(tap)] : item._read(tap));
      }
      return items;
    },
  });
}

/** Reads a decimal where it lies. Bytes that can be none come out as they are. */
function decimalAt(scale: number): Type {
  const bytes = Type.forSchema('bytes');
  return changed(bytes, {
    _read(tap) {
      const [before, length, start] = [tap.pos, tap.readLong(), tap.pos];
      const isDecimal = length > 0 && length <= MOST_DECIMAL_BYTES && start + length <= tap.buf.length;
      tap.pos = isDecimal ? start + length : before;
      return isDecimal ? decimalFromBytes(tap.buf, scale, start, tap.pos) : codecOf(bytes)._read(tap);
    },
  });
}

const TEXT = changed(Type.forSchema('string'), {
  _read(tap) {
    const [before, length, start] = [tap.pos, tap.readLong(), tap.pos];
    const isWhole = length >= 0 && start + length <= tap.buf.length;
    tap.pos = isWhole ? start + length : before;
    return isWhole ? textAt(tap.buf, start, tap.pos) : tap.readString();
  },
});

/** Most optional fields are absent, and that is one zero byte. */
function nullFirst(union: Type): Type {
  const general = codecOf(union);
  return changed(union, {
    _read(tap) {
      if (tap.buf[tap.pos] !== 0) return general._read(tap);
      tap.pos++;
      return null;
    },
  });
}

function forReading(schema: Schema, options: ForSchemaOptions): Type | undefined {
  if (schema === 'string') return TEXT;
  if (Array.isArray(schema) && schema.length === 2 && schema[0] === 'null')
    return nullFirst(new types.UnwrappedUnionType(schema, options));
  const { type, logicalType, scale = 0 } = schema as Stated;
  if (type === 'array') return bounded(new types.ArrayType(schema, options));
  if (type === 'map') return bounded(new types.MapType(schema, options));
  return type === 'bytes' && logicalType === 'decimal' && isScale(scale) ? decimalAt(scale) : undefined;
}

/** For any writer's schema. */
export const readingType = (schema: object): Type => Type.forSchema(schema as Schema, { typeHook: forReading });

function optional(type: Type): Type {
  const present = codecOf(type);
  return changed(type, {
    _write(tap, value) {
      const isAbsent = value === undefined || value === null;
      tap.writeLong(isAbsent ? 0 : 1);
      if (!isAbsent) present._write(tap, value);
    },
  });
}

function forWriting(schema: Schema, options: ForSchemaOptions): Type | undefined {
  if (Array.isArray(schema)) return optional(Type.forSchema(schema[1] as Schema, options));
  const { logicalType } = schema as Stated;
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
