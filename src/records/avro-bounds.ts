/** avsc believes the length that a list states, and a few bytes can state millions of items. So they are counted first. */
import { Type, types } from 'avsc';
import { branchesOf } from './avro-types';

/** An int is read without the check that a long gets for its precision. */
const NUMBER = Type.forSchema('int');
const TEXT = Type.forSchema('string');

/** Every value takes a byte, but for nulls and records. This leaves room for those. */
const VALUES_A_BYTE = 8;

const isNested = (type: Type): boolean =>
  Type.isType(type, 'array', 'map', 'record', 'error', 'logical')
    ? !(type instanceof types.LogicalType) || isNested(type.underlyingType)
    : branchesOf(type).some(isNested);

/** Gives a function that throws if a message has more values than its bytes can stand for. A flat record needs none. */
export function boundsCheck(record: types.RecordType): ((message: Buffer, start: number) => void) | undefined {
  if (!record.fields.some(({ type }) => isNested(type))) return undefined;
  return (message, start) => {
    let position = start;
    let valuesLeft = VALUES_A_BYTE * message.length;
    function read(type: Type): unknown {
      const decoded = type.decode(message, position);
      if (decoded.offset < position) throw new Error('it ends too early');
      position = decoded.offset;
      return decoded.value;
    }
    function passItems(parts: readonly Type[]): void {
      for (let count = read(NUMBER) as number; count !== 0; count = read(NUMBER) as number) {
        const size = count < 0 ? (read(NUMBER) as number) : undefined;
        const from = position;
        if (!(Math.abs(count) <= valuesLeft)) throw new Error('its lists are longer than the message');
        for (let left = Math.abs(count); left > 0; left--) parts.forEach(pass);
        if ((size ?? position - from) !== position - from) throw new Error('a list is not of the size that it states');
      }
    }
    function pass(type: Type): void {
      if (--valuesLeft < 0) throw new Error('its lists are longer than the message');
      const branches = branchesOf(type);
      if (branches.length > 0) {
        const branch = branches[read(NUMBER) as number];
        if (!branch) throw new Error('a union has no such branch');
        pass(branch);
      } else if (type instanceof types.LogicalType) pass(type.underlyingType);
      else if (type instanceof types.RecordType) for (const field of type.fields) pass(field.type);
      else if (type instanceof types.ArrayType) passItems([type.itemsType]);
      else if (type instanceof types.MapType) passItems([TEXT, (type as Type & { valuesType: Type }).valuesType]);
      else read(type.typeName === 'long' ? NUMBER : type);
    }
    pass(record);
  };
}
