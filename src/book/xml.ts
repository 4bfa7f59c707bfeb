import XMLBuilder from 'fast-xml-builder';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { BookError } from './faults';
import { checkRoom, HEAP_SHARES } from './memory';
import { decodeText } from './text-files';

/** Children by their names without prefixes, attributes by "@name", and text by "#text". */
export type Xml = Readonly<Record<string, unknown>>;

const MOST_NESTING = 60;
const BYTES_PARSED_A_CHARACTER = 25;
const PIECE_BYTES = 1 << 20;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

const unescape = (_: string, text: string): string =>
  text.replaceAll(
    /&(?:#x([\da-f]{1,5})|#(\d{1,6})|(amp|lt|gt|quot|apos));/gi,
    (all, hex?: string, decimal?: string, name?: string) =>
      name ? (ENTITIES[name] ?? all) : String.fromCodePoint(hex ? parseInt(hex, 16) : Number(decimal)),
  );

const parser = (trimValues: boolean): XMLParser =>
  new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '@',
    removeNSPrefix: true,
    ignoreDeclaration: true,
    ignorePiTags: true,
    parseTagValue: false,
    alwaysCreateTextNode: true,
    processEntities: false,
    tagValueProcessor: unescape,
    attributeValueProcessor: unescape,
    maxNestedTags: MOST_NESTING,
    trimValues,
  });

/** A DOCTYPE is refused, and with it every entity but XML's own five: nothing outside the file is ever read. */
export function parseXml(bytes: Buffer, name: string, trimValues = true): Xml {
  const [, declared = null] =
    /^<\?xml[^>]*encoding=["'](iso-8859-\d+|windows-\d+)["']/i.exec(bytes.toString('latin1', 0, 200)) ?? [];
  const text = decodeText(bytes, name, declared).trim();
  if (/<!(DOCTYPE|ENTITY)/i.test(text))
    throw new BookError([`${name}: it has a DOCTYPE, and none is read. Take it out.`]);
  checkRoom(HEAP_SHARES.valuing, BYTES_PARSED_A_CHARACTER * text.length);
  const verdict = XMLValidator.validate(text);
  if (verdict !== true)
    throw new BookError([`${name} line ${verdict.err.line}: it is not well-formed XML: ${verdict.err.msg}`]);
  try {
    return parser(trimValues).parse(text) as Xml;
  } catch (error) {
    throw new BookError([`${name}: ${(error as Error).message}. Elements may nest ${MOST_NESTING} deep.`]);
  }
}

/**
 * The `child` elements of the first `parent` in a document of UTF-8, parsed a piece at a time so that it can be large.
 * A `child` has no element of its own name in it.
 */
export function* elementsIn(
  bytes: Buffer,
  name: string,
  parent: string,
  child: string,
): Generator<{ element: Xml; share: number }> {
  const opening = new RegExp(`<(\\w+:)?${parent}(\\s[^>]*[^/])?>`).exec(bytes.toString('latin1', 0, PIECE_BYTES));
  if (!opening) {
    // It has none, or its tag is not where a piece would start.
    const root = bytes.length > 0 ? parseXml(bytes, name, false) : {};
    const parents = [root, ...Object.keys(root).flatMap((key) => all(root, key))].flatMap((node) => all(node, parent));
    for (const element of all(parents[0], child)) yield { element, share: 0 };
    return;
  }
  const [tag, prefix = ''] = opening;
  const last = bytes.lastIndexOf(`</${prefix}${parent}>`);
  if (last < 0) throw new BookError([`${name}: it is not well-formed XML: ${parent} is not closed.`]);
  const closing = `</${prefix}${child}>`;
  for (let start = opening.index + tag.length; start < last;) {
    const found = bytes.indexOf(closing, start + PIECE_BYTES);
    const end = found < 0 ? last : Math.min(found + closing.length, last);
    if (end - start > 8 * PIECE_BYTES) throw new BookError([`${name}: a row or a text in it has over 8 MB.`]);
    checkRoom(HEAP_SHARES.reading);
    const piece = Buffer.concat([Buffer.from('<piece>'), bytes.subarray(start, end), Buffer.from('</piece>')]);
    for (const element of all(parseXml(piece, name, false), `piece/${child}`)) yield { element, share: start / last };
    start = end;
  }
}

/** Every element at a path such as "Fund/Names/OfficialName". */
export const all = (node: Xml | undefined, path: string): Xml[] =>
  path
    .split('/')
    .reduce<Xml[]>((nodes, name) => nodes.flatMap((parent) => (parent[name] ?? []) as Xml[]), node ? [node] : []);

/** The first text at a path, whose last step may be an attribute. Undefined if it is absent or empty. */
export function textAt(node: Xml | undefined, path: string): string | undefined {
  const found = all(node, path)[0] as Xml | string | undefined;
  const text = typeof found === 'string' ? found : (found?.['#text'] as string | undefined);
  return text === '' ? undefined : text;
}

/** XML 1.0 has no way to write most control characters. */
// eslint-disable-next-line no-control-regex
const UNWRITABLE = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;

export function buildXml(root: Xml): string {
  const builder = new XMLBuilder({
    ignoreAttributes: false,
    attributeNamePrefix: '@',
    format: true,
    suppressBooleanAttributes: false,
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n${builder.build(root).replaceAll(UNWRITABLE, '\ufffd')}`;
}
