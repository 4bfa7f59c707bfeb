/**
 * Reads a message with avsc, through a resolver from its writer's schema to the part of it that is ours. A resolver to
 * our own schema would read a decimal of scale 2 as one of scale 12 without a word.
 */
import { types, type Type } from 'avsc';
import { dayNumber, dayOfNumber } from '../core/basics/days';
import { boundsCheck } from './avro-bounds';
import { recordConversion, Undecodable } from './avro-fields';
import { BadValue, LIMITS, readableOf } from './limits';
import type { Shape } from './schemas';
import { headerBytesOf } from './wire-format';

/** A record whose bytes were read, but one of whose values cannot be taken. */
export class InvalidRecord extends Error {
  constructor(
    message: string,
    /** Its short texts and its dates, to name it by. */
    readonly readable: object,
  ) {
    super(message);
  }
}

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

function decoderOf(written: types.RecordType, ours: Type): (message: Buffer) => object {
  // Most writers have our own schema, and avsc reads faster without a resolver.
  const resolver = ours.equals(written) ? undefined : ours.createResolver(written);
  const checkBounds = boundsCheck(written);
  return (message) => {
    let decoded: { value: object; offset: number };
    try {
      checkBounds?.(message, headerBytesOf(message));
      decoded = ours.decode(message, headerBytesOf(message), resolver);
    } catch (error) {
      throw new Undecodable(`It does not fit its schema: ${(error as Error).message}.`);
    }
    if (decoded.offset === message.length) return decoded.value;
    throw new Undecodable(`It is ${decoded.offset < 0 ? 'shorter' : 'longer'} than its schema says.`);
  };
}

/** `written` is a `readingType`. `isInput` holds the values to the limits. Both this and the reader that it gives throw `Undecodable`. */
export function avroReader(shape: Shape, written: Type, isInput: boolean): (message: Buffer) => object {
  if (!(written instanceof types.RecordType)) throw new Undecodable('Its schema is no Avro record.');
  const { schema, convert } = recordConversion(shape, written, isInput);
  const decode = decoderOf(written, schema as Type);
  return (message) => {
    const values = decode(message);
    try {
      return convert(values as never);
    } catch (error) {
      // A fault of our own also refuses the record by its name, which holds its fund and blocks no other.
      const reason =
        error instanceof BadValue
          ? error.message
          : `navstrike failed on this record: ${String(error)}. Please report it.`;
      throw new InvalidRecord(reason, { ...readableOf(values), ...datesIn(shape, values) });
    }
  };
}
