/** Funds, instruments, kinds and currencies come again and again. Finding one here takes a third of decoding it. */
const SLOTS = 1 << 16;
const LONGEST = 40;

const recent = new Array<string>(SLOTS).fill('');
/** The hash that each slot was last asked for. A text is kept only when it comes again, so that ids evict nothing. */
const asked = new Int32Array(SLOTS);

function spells(text: string, bytes: Buffer, start: number): boolean {
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) !== bytes[start + index]) return false;
  return true;
}

/** The UTF-8 text between two places. */
export function textAt(bytes: Buffer, start: number, end: number): string {
  if (end - start > LONGEST) return bytes.toString('utf8', start, end);
  let hash = 0;
  let allBits = 0;
  for (let index = start; index < end; index++) {
    const byte = bytes[index] ?? 0;
    hash = Math.imul(hash ^ byte, 0x01000193);
    allBits |= byte;
  }
  const slot = (hash ^ (hash >>> 16)) & (SLOTS - 1);
  const known = recent[slot] ?? '';
  if (allBits < 0x80 && known.length === end - start && spells(known, bytes, start)) return known;
  const text = bytes.toString('utf8', start, end);
  if (asked[slot] === hash) recent[slot] = text;
  asked[slot] = hash;
  return text;
}
