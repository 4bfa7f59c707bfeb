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
    if (value instanceof Uint8Array) throw new BadValue(`${field.name} is a decimal of ${value.length} bytes.`);
    return isInput ? checkedDecimal(field, value) : value;
  };
}

function valueConversion(target: Target, written: Type): Conversion {
  const { field, isInput } = target;
  const { type } = field;
  if (type.is === 'record' && written instanceof types.RecordType) return recordConversion(type, written, isInput);
  if (type.is === 'list' && written instanceof types.ArrayType) {
    const item = new FieldConversion(
      { ...target, field: { ...field, type: type.of, optional: false, fallback: undefined } },
      written.itemsType,
    );
    return {
      schema: { type: 'array', items: item.schema },
      convert: (items: never[]) => items.map((value) => item.convert(value)),
    };
  }
  const convert = simpleConverter(target, type, written);
  if (convert) return { schema: written, convert };
  const stated = Type.isType(written, 'union') ? 'a union' : typeNameOf(written);
  throw new Undecodable(`Its schema has ${field.name} as ${stated}, where a ${type.is} is needed.`);
}

/** Takes one field's values. Null is no value, and in an input, nor is an empty text. */
class FieldConversion {
  readonly name: string;
  readonly schema: Schema;
  /** What avsc reads where the record has nothing but the field's default. */
  readonly unset: unknown;
  private readonly convertValue: Conversion['convert'];

  constructor(
    private readonly target: Target,
    written: Type,
  ) {
    const { name, optional, fallback } = target.field;
    const branches = branchesOf(written);
    const [only, other] = branches.filter(({ typeName }) => typeName !== 'null');
    const { schema, convert } = valueConversion(target, only && !other ? only : written);
    this.name = name;
    this.schema = branches.length > 1 ? (['null', schema] as Schema) : schema;
    this.unset = optional ? null : fallback;
    this.convertValue = convert;
  }

  convert(value: unknown): unknown {
    const { field, isInput } = this.target;
    if (value !== null && !(isInput && value === '')) return this.convertValue(value as never);
    if (isRequired(field)) throw new BadValue(`${field.name} is needed.`);
    return field.fallback;
  }
}

export function recordConversion(shape: Shape, written: types.RecordType, isInput: boolean): Conversion<object> {
  const fields = shape.fields.flatMap((field) => {
    const theirs = written.fields.find(({ name }) => name === field.name);
    if (!theirs && isRequired(field)) throw new Undecodable(`Its schema has no field ${field.name}.`);
    return theirs ? new FieldConversion({ record: shape.name, field, isInput }, theirs.type) : [];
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
        if (value !== field.unset) record[name] = field.convert(value);
      }
      return record;
    },
  };
}
