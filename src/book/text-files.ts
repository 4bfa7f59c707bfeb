import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { TextDecoder } from 'node:util';
import { BookError } from './faults';

const MB = 1 << 20;

/** Bytes. A table is read a piece at a time; the others are parsed whole. */
export const FILE_LIMITS = { table: 2048 * MB, yaml: 16 * MB, xml: 64 * MB, unzipped: 512 * MB } as const;

/** Small, so that a piece's cells are dead before the garbage collector would copy them. */
const PIECE_BYTES = 64 << 10;
const LONGEST_LINE = MB;

export function checkedSize(path: string, limit: number): number {
  const { size } = statSync(path);
  if (size <= limit) return size;
  throw new BookError([`${basename(path)}: it has ${Math.ceil(size / MB)} MB, and the limit is ${limit / MB} MB.`]);
}

export function readBytes(path: string, limit: number): Buffer {
  checkedSize(path, limit);
  return readFileSync(path);
}

/** Each piece is overwritten by the next. */
function* piecesOf(path: string): Generator<Buffer> {
  const file = openSync(path, 'r');
  const buffer = Buffer.allocUnsafe(PIECE_BYTES);
  try {
    for (let size; (size = readSync(file, buffer)) > 0;) yield buffer.subarray(0, size);
  } finally {
    closeSync(file);
  }
}

function markedEncoding([first, second]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return first === 0xef && second === 0xbb ? 'utf-8' : undefined;
}

/** UTF-16 shows in a file's first bytes, and UTF-8 in being valid. Anything else is in `legacy`, or is refused if that is null. */
function encodingOf(pieces: Iterable<Buffer>, name: string, legacy: string | null = 'windows-1250'): string {
  let marked: string | undefined;
  let decoder: TextDecoder | undefined;
  try {
    for (const piece of pieces) {
      decoder ??= new TextDecoder((marked = markedEncoding(piece)) ?? 'utf-8', { fatal: true });
      decoder.decode(piece, { stream: true });
    }
    decoder?.decode();
    return marked ?? 'utf-8';
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error;
    if (marked) throw new BookError([`${name}: it starts as ${marked} but does not go on so. Save it again as UTF-8.`]);
    if (legacy !== null) return legacy;
    throw new BookError([`${name}: it is not in the encoding that it declares. Save it again as UTF-8.`]);
  }
}

export const encodingOfFile = (path: string, name: string, legacy?: string): string =>
  encodingOf(piecesOf(path), name, legacy);

function cleaned(text: string, name: string): string {
  if (text.includes('\0')) throw new BookError([`${name}: it is not text. Save it again as UTF-8, or as .xlsx.`]);
  // A stray byte-order mark is left by joining files, and Ctrl-Z by old programs.
  return plainText(
    (text.endsWith('\x1a') ? text.slice(0, -1) : text).replaceAll('\uFEFF', '').replaceAll(/\r\n?/g, '\n'),
  );
}

export const decodeText = (bytes: Buffer, name: string, legacy?: string | null): string =>
  cleaned(new TextDecoder(encodingOf([bytes], name, legacy)).decode(bytes), name);

/** `TextDecoder` gives a piece two bytes for each character, which slows all later work on its text. */
function pieceDecoder(encoding: string): Pick<StringDecoder, 'write' | 'end'> {
  if (encoding === 'utf-8') return new StringDecoder();
  const decoder = new TextDecoder(encoding);
  return { write: (piece: Buffer) => decoder.decode(piece, { stream: true }), end: () => decoder.decode() };
}

/** A file's text in pieces of whole lines, each with the number of bytes that came before it. */
export function* linesOf(path: string, name: string, encoding: string): Generator<{ text: string; start: number }> {
  const decoder = pieceDecoder(encoding);
  let rest = '';
  let start = 0;
  for (const piece of piecesOf(path)) {
    const text = rest + decoder.write(piece);
    // A carriage return at the very end may be half of a line's end.
    const end = 1 + Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r', text.length - 2));
    rest = text.slice(end);
    if (rest.length > LONGEST_LINE) throw new BookError([`${name}: it has a line of over ${LONGEST_LINE / MB} MB.`]);
    if (end > 0) yield { text: cleaned(text.slice(0, end), name), start };
    start += piece.length;
  }
  yield { text: cleaned(rest + decoder.end(), name), start };
}

/** What looks the same is the same: a no-break space is a space, and a letter is one however it is composed. */
export const plainText = (text: string): string => text.replaceAll(/[\u00a0\u202f]/g, ' ').normalize('NFC');
