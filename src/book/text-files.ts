import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { BookError } from './faults';

const MB = 1 << 20;

/** Bytes. A table must fit into one string; the others are parsed whole, at some tens of times their size. */
export const FILE_LIMITS = { table: 400 * MB, yaml: 16 * MB, xml: 64 * MB, unzipped: 128 * MB } as const;

export function readBytes(path: string, limit: number): Buffer {
  const { size } = statSync(path);
  if (size > limit)
    throw new BookError([`${basename(path)}: it has ${Math.ceil(size / MB)} MB, and the limit is ${limit / MB} MB.`]);
  return readFileSync(path);
}

function markedEncoding(bytes: Buffer): string | undefined {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return first === 0xef && second === 0xbb ? 'utf-8' : undefined;
}

/** UTF-16 shows in a file's first bytes, and UTF-8 in being valid. Anything else is in `legacy`, or is refused if that is null. */
export function decodeText(bytes: Buffer, name: string, legacy: string | null = 'windows-1250'): string {
  const marked = markedEncoding(bytes);
  let text: string;
  try {
    text = new TextDecoder(marked ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    if (marked) throw new BookError([`${name}: it starts as ${marked} but does not go on so. Save it again as UTF-8.`]);
    if (legacy === null)
      throw new BookError([`${name}: it is not in the encoding that it declares. Save it again as UTF-8.`]);
    text = new TextDecoder(legacy).decode(bytes);
  }
  if (text.includes('\0')) throw new BookError([`${name}: it is not text. Save it again as UTF-8, or as .xlsx.`]);
  // A stray byte-order mark is left by joining files, and Ctrl-Z by old programs.
  return plainText(
    (text.endsWith('\x1a') ? text.slice(0, -1) : text).replaceAll('\uFEFF', '').replaceAll(/\r\n?/g, '\n'),
  );
}

/** What looks the same is the same: a no-break space is a space, and a letter is one however it is composed. */
export const plainText = (text: string): string => text.replaceAll(/[\u00a0\u202f]/g, ' ').normalize('NFC');
