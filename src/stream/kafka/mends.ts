/**
 * The faults of kafkajs 2.2.4 that have no public switch. It is pinned exactly, and no other file reaches into it.
 * test/stream/mends.test.ts has a test for each, which fails without the mend.
 */
/* eslint-disable @typescript-eslint/no-require-imports, @typescript-eslint/unbound-method */

interface Decoder {
  readonly buffer: Buffer;
  readonly offset: number;
  slice(size: number): Decoder;
}

interface RequestQueue {
  readonly pending: readonly unknown[];
  scheduleCheckPendingRequests(): void;
}

const crc32c = require('kafkajs/src/protocol/recordBatch/crc32C') as (bytes: Buffer) => number;
const { prototype: decoder } = require('kafkajs/src/protocol/decoder') as { prototype: Decoder };
const { prototype: queue } = require('kafkajs/src/network/requestQueue') as { prototype: RequestQueue };

export class DamagedBatch extends Error {}

/** After a batch's first offset and its length: the leader's epoch, the format, the checksum, and then what that covers. */
const FORMAT_AT = 4;
const CHECKSUM_AT = 5;
const CHECKED_FROM = 9;

/** kafkajs checks no batch's CRC. It slices each batch off the answer, and nothing else of today's format. */
function checkEachBatch(): void {
  const { slice } = decoder;
  decoder.slice = function (this: Decoder, size: number): Decoder {
    const sliced = slice.call(this, size);
    const { buffer: batch } = sliced;
    if (batch.length !== size) return sliced;
    // A whole answer in a format from before Kafka 0.11 is sliced too. Its format stands where a batch's would.
    const isOfFormat2 =
      batch[FORMAT_AT] === 2 && this.offset >= 12 && this.buffer.readInt32BE(this.offset - 4) === size;
    if (isOfFormat2 && crc32c(batch.subarray(CHECKED_FROM)) >>> 0 !== batch.readUInt32BE(CHECKSUM_AT))
      throw new DamagedBatch(
        `the batch at offset ${this.buffer.readBigInt64BE(this.offset - 12).toString()} fails its checksum`,
      );
    return sliced;
  };
}

/** With nothing queued kafkajs sets a timer with a negative delay, again and again, which keeps an idle process busy. */
function setNoIdleTimer(): void {
  const { scheduleCheckPendingRequests: schedule } = queue;
  queue.scheduleCheckPendingRequests = function (this: RequestQueue): void {
    if (this.pending.length > 0) schedule.call(this);
  };
}

let isMended = false;

export function mendKafkajs(): void {
  if (isMended) return;
  isMended = true;
  checkEachBatch();
  setNoIdleTimer();
}
