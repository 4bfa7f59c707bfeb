import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { decompress as unzstd } from 'fzstd';
import snappy from 'kafkajs-snappy';
import { decompress as unlz4 } from 'lz4js';

type Decompress = (bytes: Buffer) => Uint8Array | Promise<Uint8Array>;

/** By their numbers in a batch's attributes. */
const CODECS: readonly Decompress[] = [(bytes) => bytes, promisify(gunzip), snappy().decompress, unlz4, unzstd];

export async function decompressed(codec: number, bytes: Buffer): Promise<Buffer> {
  const plain = await CODECS[codec]?.(bytes);
  if (!plain) throw new Error(`Kafka gave a batch in compression codec ${codec}, which navstrike cannot read`);
  return Buffer.from(plain.buffer, plain.byteOffset, plain.length);
}
