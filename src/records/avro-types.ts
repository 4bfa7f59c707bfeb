/** The logical types that avsc leaves to its users, for reading any writer's schema. */
import { Type, types, type ForSchemaOptions, type Schema } from 'avsc';
import type { Decimal } from '../core/basics/decimal';
import { decimalFromBytes } from './decimal-bytes';

const MOST_DECIMAL_BYTES = 64;

/** Keeps its name, which avsc would forget, and is resolved only to itself. */
export class NamedType extends types.LogicalType {
  readonly logicalType: string;

  constructor(schema: Schema, options: ForSchemaOptions) {
    super(schema, options);
    ({ logicalType: this.logicalType } = schema as { logicalType: string });
  }

  protected override _fromValue(value: unknown): unknown {
    return value;
  }

  protected override _toValue(value: unknown): unknown {
    return value;
  }

  protected override _resolve(type: Type): unknown {
    return type === this ? (value: unknown): unknown => value : undefined;
  }
}

/** At the scale of its own schema. Bytes that are too few or too many for a decimal are left as they are. */
class DecimalType extends NamedType {
  private readonly scale: number;

  constructor(schema: Schema, options: ForSchemaOptions) {
    super(schema, options);
    const { scale = 0 } = schema as { scale?: number };
    if (!Type.isType(this.underlyingType, 'bytes', 'fixed') || !Number.isInteger(scale) || scale < 0 || scale >= 100)
      throw new Error('This is no decimal');
    this.scale = scale;
  }

  protected override _fromValue(bytes: Buffer | undefined): Decimal | Buffer | undefined {
    return bytes?.length && bytes.length <= MOST_DECIMAL_BYTES ? decimalFromBytes(bytes, this.scale) : bytes;
  }
}

/** None, if it is no union. */
export const branchesOf = (type: Type): readonly Type[] =>
  type instanceof types.UnwrappedUnionType || type instanceof types.WrappedUnionType ? type.types : [];

/** Only a reader's defaults count, and avsc refuses some that Java's Avro takes. */
function dropDefaults(schema: Schema): undefined {
  const { fields } = schema as { fields?: unknown };
  if (Array.isArray(fields)) for (const field of fields as object[]) Reflect.deleteProperty(field, 'default');
  return undefined;
}

const INSTANTS = ['timestamp', 'local-timestamp'].flatMap((name) =>
  ['millis', 'micros', 'nanos'].map((unit) => `${name}-${unit}`),
);

/** For any writer's schema, which it changes. */
export const READING_OPTIONS = {
  logicalTypes: { decimal: DecimalType, ...Object.fromEntries(INSTANTS.map((name) => [name, NamedType])) },
  typeHook: dropDefaults,
} as Partial<ForSchemaOptions>;

export const readingType = (schema: object): Type =>
  Type.forSchema(structuredClone(schema) as Schema, { ...READING_OPTIONS });
