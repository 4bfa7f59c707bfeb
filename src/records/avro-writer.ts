import { writingType } from './avro-types';
import { schemaOf, type RecordKind } from './schemas';
import { HEADER_BYTES } from './wire-format';

const SLAB_BYTES = 1 << 18;

/** Encodes many records into one slab, since an allocation for each would cost as much as its encoding. */
export function avroWriter(kind: RecordKind, schemaId: number): (record: object) => Buffer {
  const type = writingType(schemaOf(kind));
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
