/** A fund's state as bytes: MessagePack, deflated where that pays. The same bytes go to the `closes` topic and to Redis. */
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { addExtension, Packr } from 'msgpackr';
import { Decimal } from '../../core/basics/decimal';
import { ARCHIVED, SHELF_LETTERS, type Writes } from '../../engine/cabinet';
import { decimalFromDigits } from '../../records/decimal-digits';
import { ByteReader, ByteWriter } from '../bytes';

addExtension({
  Class: Decimal,
  type: 0x44,
  write: ({ s, e, d }: Decimal) => [2 * e + (s < 0 ? 1 : 0), ...d],
  read: ([signed = 0, ...words]: number[]) => decimalFromDigits(signed & 1 ? -1 : 1, signed >> 1, words),
});

const packr = new Packr({ useRecords: true, moreTypes: true });

const [PLAIN, DEFLATED] = [0, 1];
const DEFLATE_FROM = 512;

/** For a small value, most of zlib's work is to clear its tables. */
const SMALL_BYTES = 4096;
const [SMALL, LARGE] = [{ level: 1, memLevel: 4, windowBits: 12, chunkSize: SMALL_BYTES }, { level: 1 }];

export function unpackValue(bytes: Buffer): unknown {
  return packr.unpack(bytes[0] === DEFLATED ? inflateRawSync(bytes.subarray(1)) : bytes.subarray(1));
}

/** `SET_AND_NOTE` also notes the message's offset, from where the value can be read once it has been archived. */
export const OPERATIONS = { SET: 0, SET_AND_NOTE: 1, DELETE: 2 } as const;

export const canBeArchived = (key: string): boolean =>
  key.startsWith(SHELF_LETTERS.facts) || key.startsWith(SHELF_LETTERS.openings);

/** For each write: its key, an operation and a value. */
export function packWrites(writes: Writes): Buffer {
  const writer = new ByteWriter();
  for (const [key, value] of writes) {
    writer.text(key);
    if (value === undefined || value === ARCHIVED) writer.integer(OPERATIONS.DELETE, 1).integer(0, 4);
    else {
      const packed = packr.pack(value);
      const body =
        packed.length < DEFLATE_FROM ? packed : deflateRawSync(packed, packed.length < SMALL_BYTES ? SMALL : LARGE);
      writer.integer(canBeArchived(key) ? OPERATIONS.SET_AND_NOTE : OPERATIONS.SET, 1).integer(body.length + 1, 4);
      writer.integer(body === packed ? PLAIN : DEFLATED, 1).raw(body);
    }
  }
  return writer.bytes;
}

export function valueIn(packedWrites: Buffer, wanted: string): unknown {
  for (const reader = new ByteReader(packedWrites); !reader.isDone;) {
    const [key, , value] = [reader.text(), reader.integer(1), reader.blob()];
    if (key === wanted) return unpackValue(value);
  }
  throw new Error(`The closes topic does not have "${wanted}" where Redis says it is`);
}
