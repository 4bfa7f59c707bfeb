import XMLBuilder from 'fast-xml-builder';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { BookError } from './faults';
import { decodeText } from './text-files';

/** Children by their names without prefixes, attributes by "@name", and text by "#text". */
export type Xml = Readonly<Record<string, unknown>>;

const MOST_NESTING = 60;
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
  const verdict = XMLValidator.validate(text);
  if (verdict !== true)
    throw new BookError([`${name} line ${verdict.err.line}: it is not well-formed XML: ${verdict.err.msg}`]);
  try {
    return parser(trimValues).parse(text) as Xml;
  } catch (error) {
    throw new BookError([`${name}: ${(error as Error).message}. Elements may nest ${MOST_NESTING} deep.`]);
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
