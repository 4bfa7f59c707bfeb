/** Most texts are short and ASCII: ids, kinds and currencies. Building one here is quicker than a call into Node. */
const LONGEST = 40;

const codesOfLength = Array.from({ length: LONGEST + 1 }, (_, length) => Array.from({ length }, () => 0));

/** The UTF-8 text between two places. */
export function textAt(bytes: Buffer, start: number, end: number): string {
  const codes = codesOfLength[end - start];
  if (!codes) return bytes.toString('utf8', start, end);
  let allBits = 0;
  for (let index = 0; index < codes.length; index++) allBits |= codes[index] = bytes[start + index] ?? 0;
  return allBits < 0x80 ? String.fromCharCode(...codes) : bytes.toString('utf8', start, end);
}

/** Avro gives the length of a text up to this in one byte. */
const LONGEST_PUT = 63;

/** Puts a text there, a byte for each character. False if it is too long for that, or is not ASCII. */
export function putShortText(text: string, bytes: Buffer, start: number): boolean {
  const { length } = text;
  if (length > LONGEST_PUT) return false;
  let allBits = 0;
  for (let index = 0; index < length; index++) allBits |= bytes[start + index] = text.charCodeAt(index);
  return allBits < 0x80;
}
