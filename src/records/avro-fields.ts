/** Which of a writer's fields are ours, and how each one's value becomes ours. */
import { Type, types, type Schema } from 'avsc';
import { required } from '../core/basics/collections';
import { dayOfNumber, MS_PER_DAY } from '../core/basics/days';
import type { Decimal } from '../core/basics/decimal';
import { branchesOf, NamedType } from './avro-types';
import { BadValue, checkedDecimal, checkedInstant, checkedInteger, checkedText } from './limits';
import { blankRecord, isRequired, type Field, type FieldType, type Shape } from './schemas';

/** The bytes are no record of this kind. */
export class Undecodable extends Error {}

/** `schema` is the writer's, without the fields that are not ours. `convert` takes what avsc reads with it. */
export interface Conversion<T = unknown> {
  readonly schema: Schema;
  readonly convert: (value: never) => T;
}

/** Where a value goes. `isInput` holds it to the limits. */
interface Target {
  readonly record: string;
  readonly field: Field;
  readonly isInput: boolean;
}

const PER_MS: Readonly<Record<string, number | undefined>> = {
  long: 1,
  'timestamp-millis': 1,
  'timestamp-micros': 1000,
};

const typeNameOf = (type: Type): string => (type instanceof NamedType ? type.logicalType : type.typeName);

function simpleConverter(
  { record, field, isInput }: Target,
  { is }: FieldType,
  written: Type,
): Conversion['convert'] | undefined {
  const name = typeNameOf(written);
  const perMs = PER_MS[name];
  if (is === 'string' && (name === 'string' || name === 'enum'))
    return (text: string) => (isInput ? checkedText(field, text) : text);
  if (is === 'boolean' && name === 'boolean') return Boolean;
  if (is === 'int' && (name === 'int' || name === 'long')) return (number: number) => checkedInteger(field, number);
  if (is === 'date' && name === 'int')
    return (days: number) => dayOfNumber(checkedInstant(field, days * MS_PER_DAY, record) / MS_PER_DAY);
  if (is === 'instant' && perMs) return (time: number) => checkedInstant(field, Math.ceil(time / perMs));
  if (is !== 'decimal' || name !== 'decimal') return undefined;
  return (value: Decimal | Buffer) => {
    if (Buffer.isBuffer(value)) throw new BadValue(`${field.name} is a decimal of ${value.length} bytes.`);
    return isInput ? checkedDecimal(field, value) : value;
  };
}

function valueConversion(target: Target, written: Type): Conversion {
  const { field, isInput } = target;
  const { type } = field;
  if (type.is === 'record' && written instanceof types.RecordType) return recordConversion(type, written, isInput);
  if (type.is === 'list' && written instanceof types.ArrayType) {
    const item = fieldConversion(
      { ...target, field: { ...field, type: type.of, optional: false, fallback: undefined } },
      written.itemsType,
    );
    return { schema: { type: 'array', items: item.schema }, convert: (items: never[]) => items.map(item.convert) };
  }
  const convert = simpleConverter(target, type, written);
  if (convert) return { schema: written, convert };
  const stated = Type.isType(written, 'union') ? 'a union' : typeNameOf(written);
  throw new Undecodable(`Its schema has ${field.name} as ${stated}, where a ${type.is} is needed.`);
}

/** Null is no value, and in an input, nor is an empty text. */
function fieldConversion(target: Target, written: Type): Conversion {
  const { field, isInput } = target;
  const branches = branchesOf(written);
  const [only, other] = branches.filter(({ typeName }) => typeName !== 'null');
  const { schema, convert } = valueConversion(target, only && !other ? only : written);
  const isNeeded = isRequired(field);
  return {
    schema: branches.length > 1 ? (['null', schema] as Schema) : schema,
    convert(value: unknown): unknown {
      if (value !== null && !(isInput && value === '')) return convert(value as never);
      if (isNeeded) throw new BadValue(`${field.name} is needed.`);
      return field.fallback;
    },
  };
}

export function recordConversion(shape: Shape, written: types.RecordType, isInput: boolean): Conversion<object> {
  const fields = shape.fields.flatMap((field) => {
    const theirs = written.fields.find(({ name }) => name === field.name);
    if (!theirs && isRequired(field)) throw new Undecodable(`Its schema has no field ${field.name}.`);
    return theirs
      ? {
          name: field.name,
          isNeeded: isRequired(field),
          ...fieldConversion({ record: shape.name, field, isInput }, theirs.type),
        }
      : [];
  });
  const blank = blankRecord(shape.fields);
  return {
    // A type of its own, since one record of the writer's may stand for two of ours.
    schema: Type.forSchema(
      {
        type: 'record',
        name: written.name,
        fields: fields.map(({ name, schema }) => ({ name, type: schema })),
      } as Schema,
      { wrapUnions: false, omitRecordMethods: true },
    ),
    convert(values: Record<string, unknown>): object {
      const record = { ...blank };
      // avsc's record has these fields in this order. Reading them by name takes longer than decoding them.
      let index = 0;
      for (const name in values) {
        const field = required(fields[index++], 'a field');
        const value = values[name];
        if (value !== null || field.isNeeded) record[name] = field.convert(value as never);
      }
      return record;
    },
  };
}
