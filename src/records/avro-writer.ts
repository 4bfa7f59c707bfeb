/** Writes records as the core makes them, with avsc. */
import { Type, types, type Schema } from 'avsc';
import { dayNumber } from '../core/basics/days';
import type { Decimal } from '../core/basics/decimal';
import { decimalToBytes } from './decimal-bytes';
import { shapeOf, type Field, type FieldType, type RecordKind, type Shape } from './schemas';
import { HEADER_BYTES } from './wire-format';

const SLAB_BYTES = 1 << 18;

/** A type of Avro's, and how a value of ours becomes one of it, if it is not already. */
interface Written {
  readonly schema: Schema;
  readonly convert?: (value: never) => unknown;
}

class ConvertingType extends types.LogicalType {
  constructor(
    schema: Schema,
    private readonly convert: NonNullable<Written['convert']>,
  ) {
    super(schema, { wrapUnions: false });
  }

  protected override _toValue(value: never): unknown {
    return this.convert(value);
  }
}

const typeOf = ({ schema, convert }: Written): Schema => (convert ? new ConvertingType(schema, convert) : schema);

function writtenAs(type: FieldType): Written {
  switch (type.is) {
    case 'decimal':
      return { schema: 'bytes', convert: (value: Decimal) => decimalToBytes(value, type.scale) };
    case 'date':
      return { schema: 'int', convert: dayNumber };
    case 'instant':
      return { schema: 'long' };
    case 'list':
      return { schema: { type: 'array', items: typeOf(writtenAs(type.of)) } };
    case 'record':
      return { schema: recordType(type) };
    default:
      return { schema: type.is };
  }
}

/** A field that may be absent. Inside a union avsc would convert each value twice: once to choose the branch. */
class OptionalType extends types.LogicalType {
  constructor(
    schema: Schema,
    private readonly convert: Written['convert'],
  ) {
    super(['null', schema] as Schema, { wrapUnions: false });
  }

  protected override _toValue(value: unknown = null): unknown {
    return value === null || !this.convert ? value : this.convert(value as never);
  }
}

function typeOfField({ type, optional, fallback }: Field): Schema {
  const written = writtenAs(type);
  const { schema, convert } = written;
  if (optional) return new OptionalType(schema, convert);
  if (fallback === undefined) return typeOf(written);
  return typeOf({ schema, convert: (value = fallback as never) => (convert ? convert(value) : value) });
}

const recordType = ({ name, fields }: Shape): Type =>
  Type.forSchema({
    type: 'record',
    name,
    fields: fields.map((field) => ({ name: field.name, type: typeOfField(field) })),
  });

/** Encodes many records into one slab, since an allocation for each would cost as much as its encoding. */
export function avroWriter(kind: RecordKind, schemaId: number): (record: object) => Buffer {
  const type = recordType(shapeOf(kind));
  let slab = Buffer.alloc(0);
  let start = 0;
  return (record) => {
    let end = start + HEADER_BYTES < slab.length ? type.encode(record, slab, start + HEADER_BYTES) : -1;
    for (let size = SLAB_BYTES; end < 0; size *= 4) {
      slab = Buffer.allocUnsafe(size);
      start = 0;
      end = type.encode(record, slab, HEADER_BYTES);
    }
    slab[start] = 0;
    slab.writeUInt32BE(schemaId, start + 1);
    return slab.subarray(start, (start = end));
  };
}
