import { Type, type Schema } from 'avsc';
import { dayNumber } from '../core/basics/days';
import type { Decimal } from '../core/basics/decimal';
import { decimalToBytes } from './decimal-digits';
import { schemaOf, shapeOf, type FieldType, type RecordKind } from './schemas';

type Convert = (value: unknown) => unknown;

/** From our value to the one that avsc writes. Undefined where they are the same. */
export function plainerOf(type: FieldType): Convert | undefined {
  if (type.is === 'decimal') return (value) => decimalToBytes(value as Decimal);
  if (type.is === 'date') return (value) => dayNumber(value as string);
  if (type.is === 'list') {
    const item = plainerOf(type.of);
    return item && ((value) => (value as unknown[]).map(item));
  }
  if (type.is !== 'record') return undefined;
  const converted = type.fields.flatMap(({ name, type: of }) => {
    const convert = plainerOf(of);
    return convert ? [{ name, convert }] : [];
  });
  return (value) => {
    const plain: Record<string, unknown> = { ...(value as object) };
    for (const { name, convert } of converted) if (plain[name] !== undefined) plain[name] = convert(plain[name]);
    return plain;
  };
}

/** The Confluent wire format: a zero, the schema's id in four bytes, then Avro. */
export const HEADER_BYTES = 5;
const SLAB_BYTES = 1 << 18;

/** Encodes many records into one slab, since an allocation for each would cost as much as its encoding. */
export function avroWriter(kind: RecordKind, schemaId: number): (record: object) => Buffer {
  const type = Type.forSchema(schemaOf(kind) as Schema);
  const toPlain = plainerOf(shapeOf(kind));
  let [slab, start] = [Buffer.alloc(0), 0];
  return (record) => {
    const plain = toPlain?.(record);
    let end = start + HEADER_BYTES < slab.length ? type.encode(plain, slab, start + HEADER_BYTES) : -1;
    for (let size = SLAB_BYTES; end < 0; size *= 4) {
      [slab, start] = [Buffer.allocUnsafe(size), 0];
      end = type.encode(plain, slab, HEADER_BYTES);
    }
    slab[start] = 0;
    slab.writeUInt32BE(schemaId, start + 1);
    return slab.subarray(start, (start = end));
  };
}
