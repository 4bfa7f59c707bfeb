/** A fund's state as bytes: MessagePack, deflated where that pays. Every store keeps the same bytes. */

import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { bytesOf, pack, textOf, unpack } from '../../core/basics/packing';
import { ByteReader, ByteWriter } from '../../records/bytes';
import { readOldAccount } from './old-accounts';
import { SECTION_LETTERS } from './sections';
import { ARCHIVED, type Packing, type Writes } from './store';

/**
 * Whoever stores these bytes stores this number with them. Format 1 has one page of opening rows, and is read
 * as it is. upgrade.ts has what changed after format 2.
 */
export const STATE_FORMAT = 3;

/** A value's first byte. */
const PLAIN = 0;
const DEFLATED = 1;
const OLD_ACCOUNT = 2;
const DEFLATE_FROM = 512;

export function unpackValue(bytes: Buffer): unknown {
  if (bytes[0] === OLD_ACCOUNT) return readOldAccount(new ByteReader(bytes.subarray(1)));
  return unpack(bytes[0] === DEFLATED ? inflateRawSync(bytes.subarray(1)) : bytes.subarray(1));
}

/** The next call may overwrite the bytes. */
function packed(value: unknown): { form: number; bytes: Buffer } {
  const bytes = pack(value);
  if (bytes.length < DEFLATE_FROM) return { form: PLAIN, bytes };
  return { form: DEFLATED, bytes: deflateRawSync(bytes, { level: 1 }) };
}

export function packValue(value: unknown): Buffer {
  const { form, bytes } = packed(value);
  return Buffer.concat([Buffer.of(form), bytes]);
}

/** For values that wait in memory. As text, their bytes take less room than in a buffer each. */
export const PACKED_AS_TEXT: Packing<string> = {
  pack: (value) => textOf(packValue(value)),
  unpack: (text) => unpackValue(bytesOf(text)),
};

/**
 * `SET_AND_NOTE` also notes the message's offset, from where the value can be read once it has been archived. `NOTE`
 * archives it at once. `DELETE` leaves such a note, and so archives the value. `DELETE_WITH_NOTE` leaves nothing.
 */
export const OPERATIONS = { SET: 0, SET_AND_NOTE: 1, DELETE: 2, NOTE: 3, DELETE_WITH_NOTE: 4 } as const;

const OF_ARCHIVED = new Map<string, number>([
  [SECTION_LETTERS.facts, OPERATIONS.SET_AND_NOTE],
  [SECTION_LETTERS.settlements, OPERATIONS.SET_AND_NOTE],
  [SECTION_LETTERS.openingRows, OPERATIONS.SET_AND_NOTE],
  [SECTION_LETTERS.oldIds, OPERATIONS.NOTE],
]);

export const canBeArchived = (key: string): boolean => OF_ARCHIVED.has(key.charAt(0));

/** For each write: its key, an operation and a value. */
export function packWrites(writes: Writes): Buffer {
  const writer = new ByteWriter();
  for (const [key, value] of writes) {
    writer.text(key);
    if (value === undefined || value === ARCHIVED) {
      const hasStaleNote = value === undefined && canBeArchived(key);
      writer.integer(hasStaleNote ? OPERATIONS.DELETE_WITH_NOTE : OPERATIONS.DELETE, 1).integer(0, 4);
    } else {
      const { form, bytes } = packed(value);
      writer.integer(OF_ARCHIVED.get(key.charAt(0)) ?? OPERATIONS.SET, 1).integer(1 + bytes.length, 4);
      writer.integer(form, 1).raw(bytes);
    }
  }
  return writer.bytes;
}

export function valueIn(packedWrites: Buffer, wanted: string): unknown {
  for (const reader = new ByteReader(packedWrites); !reader.isDone;) {
    const key = reader.text();
    reader.skip(1); // the operation
    const value = reader.blob();
    if (key === wanted) return unpackValue(value);
  }
  throw new Error(`The archived writes do not have "${wanted}"`);
}
