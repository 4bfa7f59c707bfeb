/** SWIFT's MT535, the statement of holdings. */
import { Decimal } from '../../core/basics/decimal';
import type { Money } from '../../core/basics/money';
import { quoted } from '../../records/limits';
import { parseDate } from '../cells/dates';
import { BookError } from '../faults';
import { basisOf, onlyChanges } from './semt';
import type { HoldingsPage, Stated } from './statement';

interface SwiftField {
  readonly tag: string;
  readonly text: string;
  readonly line: number;
  /** The innermost sequence that it is in. */
  readonly sequence: string;
}

export const isSwiftMessage = (start: string): boolean => /^\s*(\{1:|\{2:|\{4:|:16R:GENL)/.test(start);

/** A list of fields for each message in the text. */
function messagesIn(text: string, name: string): SwiftField[][] {
  const messages: SwiftField[][] = [];
  const open: string[] = [];
  for (const [index, line] of text.split('\n').entries()) {
    const [, type = '535'] = /\{2:[IO](\d{3})/.exec(line) ?? [];
    if (type !== '535')
      throw new BookError([`${name} line ${index + 1}: it is an MT${type}. Of SWIFT's messages, MT535 is read.`]);
    const [, tag, value = ''] = /^:(\d\d[A-Z]?):(.*)$/.exec(line.trim()) ?? [];
    if (tag === '16R' && open.push(value) === 1 && value === 'GENL') messages.push([]);
    if (tag !== undefined) messages.at(-1)?.push({ tag, text: value, line: index + 1, sequence: open.at(-1) ?? '' });
    if (tag === '16S' && open.pop() !== value)
      throw new BookError([
        `${name} line ${index + 1}: it ends the sequence ${quoted(value)}, which is not the one that is open.`,
      ]);
  }
  if (open.length > 0 || messages.length === 0) throw new BookError([`${name}: the message is cut short.`]);
  return messages;
}

/** A number has a decimal comma, and N in front if it is negative. */
const numberOf = (sign: string | undefined, digits: string): Decimal =>
  new Decimal(`${sign ? '-' : ''}${digits.replace(',', '.')}`);

function pageOf(fields: readonly SwiftField[], name: string): HoldingsPage {
  const where = (field = fields[0]): string => `${name} line ${field?.line ?? 1}`;
  const find = (among: readonly SwiftField[], sequence: string, qualifier: string): SwiftField | undefined =>
    among.find((field) => field.sequence === sequence && `${field.tag.slice(0, 2)}${field.text}`.startsWith(qualifier));
  const partsOf = (field: SwiftField, form: RegExp): (string | undefined)[] => {
    const parts = form.exec(field.text);
    if (!parts) throw new BookError([`${where(field)}: field ${field.tag} cannot be ${quoted(field.text)}.`]);
    return parts.slice(1);
  };
  const moneyIn = (field: SwiftField | undefined): Money | undefined => {
    const [sign, currency = '', digits = ''] = field ? partsOf(field, /\/\/(N)?([A-Z]{3})(\d+,\d*)$/) : [];
    return field && { amount: numberOf(sign, digits), currency };
  };

  if (find(fields, 'GENL', '22:CODE//DELT')) throw onlyChanges(where());
  if (find(fields, 'GENL', '23CANC')) throw new BookError([`${where()}: this message cancels a statement.`]);
  const dated = find(fields, 'GENL', '98:STAT');
  const date = dated && parseDate(partsOf(dated, /\/\/(\d{8})/)[0] ?? '', undefined, 'UTC');
  if (!date) throw new BookError([`${where(dated)}: the statement needs its date, in field 98A::STAT.`]);

  const starts = fields.flatMap(({ tag, text }, index) => (tag === '16R' && text === 'FIN' ? index : []));
  const rows = starts.map((start, index): Stated => {
    const own = fields.slice(start, starts[index + 1]);
    const instrument = find(own, 'FIN', '35');
    const balance = find(own, 'FIN', '93:AGGR');
    if (!instrument || !balance)
      throw new BookError([`${where(own[0])}: a holding needs its fields 35B and 93B::AGGR.`]);
    const [sign, digits = ''] = partsOf(balance, /\/[A-Z]{4}\/(N)?(\d+,\d*)$/);
    const ref = instrument.text.replace(/^ISIN /, '');
    return {
      kind: 'position',
      where: where(instrument),
      date,
      ref,
      quantity: numberOf(sign, digits),
      ...moneyIn(find(own, 'FIN', '19:HOLD')),
    };
  });
  const [number = '1', continuation] = find(fields, 'GENL', '28')?.text.split('/') ?? [];
  return {
    where: where(),
    account: find(fields, 'GENL', '97:SAFE')?.text ?? '',
    date,
    number: Number(number),
    isLast: continuation !== 'MORE',
    basis: basisOf(find(fields, 'GENL', '22:STBA')?.text.slice(-4)),
    rows,
    pageTotal: moneyIn(find(fields, 'ADDINFO', '19:HOLP')),
    total: moneyIn(find(fields, 'ADDINFO', '19:HOLS')),
  };
}

export const mt535Pages = (text: string, name: string): HoldingsPage[] =>
  messagesIn(text, name).map((fields) => pageOf(fields, name));
