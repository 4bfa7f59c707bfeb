import { decompress as unzstd } from 'fzstd';
import { CompressionCodecs, CompressionTypes } from 'kafkajs';
import snappy from 'kafkajs-snappy';
import { decompress as unlz4 } from 'lz4js';

const readOnly = (decompress: (bytes: Buffer) => Uint8Array) => (): object => ({
  decompress: (bytes: Buffer): Buffer => Buffer.from(decompress(bytes)),
});

/** kafkajs has only gzip. A codec that the program around navstrike has registered stays. */
export function registerCodecs(): void {
  const codecs = [
    [CompressionTypes.Snappy, snappy],
    [CompressionTypes.LZ4, readOnly(unlz4)],
    [CompressionTypes.ZSTD, readOnly(unzstd)],
  ] as const;
  for (const [type, codec] of codecs) {
    try {
      CompressionCodecs[type]();
    } catch {
      CompressionCodecs[type] = codec;
    }
  }
}
