/** One cell of text, as the value of one field. */
import { getOrCreate } from '../../core/basics/collections';
import { dayNumber, MS_PER_DAY } from '../../core/basics/days';
import { RECORD_SCALE, round, type Decimal } from '../../core/basics/decimal';
import { isMinorUnit } from '../../core/basics/money';
import { INSTRUMENT_KINDS } from '../../core/instruments/kinds';
import { BadValue, checkedDecimal, checkedInstant, checkedInteger, checkedText, quoted } from '../../records/limits';
import type { Field } from '../../records/schemas';
import { closeTo } from '../faults';
import { parseClock, parseDate, parseInstant, type DateOrder } from './dates';
import { parseNumber, type DecimalMark } from './numbers';

/** A workbook's number is one already, so no decimal mark comes into it. */
export type Cell = string | Decimal;

export interface Conventions {
  readonly decimalMark?: DecimalMark;
  readonly dateOrder?: DateOrder;
}

/** A value that could be read in two ways. It stops the book, since guessing could price a fund wrongly in silence. */
export class Ambiguous extends Error {}

const TRUTH = new Map([
  ...['true', 'yes', 'y', '1', 'on', 'da', 'istina', 'točno'].map((word) => [word, true] as const),
  ...['false', 'no', 'n', '0', 'off', 'ne', 'laž', 'netočno'].map((word) => [word, false] as const),
]);

function currencyIn({ name }: Field, text: string): string {
  if (isMinorUnit(text) || text === text.toUpperCase()) return text;
  if (isMinorUnit(`${text.slice(0, 2).toUpperCase()}${text.slice(2)}`)) {
    throw new BadValue(
      `${name} is ${quoted(text)}, which could be the currency or its hundredth. Write GBP or GBX, ZAR or ZAc.`,
    );
  }
  return text.toUpperCase();
}

/** Letter case, spaces, hyphens and underscores do not tell choices apart. Any other character does: `30E+/360` is not `30E/360`. */
const plainChoice = (text: string): string => text.toLowerCase().replaceAll(/[\s_-]/g, '');

function choiceIn({ name }: Field, text: string, choices: readonly string[]): string {
  const choice =
    choices.find((known) => known === text) ?? choices.find((known) => plainChoice(known) === plainChoice(text));
  if (choice !== undefined) return choice;
  const meant = closeTo(text, choices);
  throw new BadValue(
    `${name} is ${quoted(text)}${meant === undefined ? '.' : `; did you mean ${meant}?`} It must be one of ${choices.join(', ')}.`,
  );
}

function textIn(field: Field, text: string, record: string): string {
  const { name, oneOf } = field;
  if (oneOf) return choiceIn(field, text, oneOf);
  if (name === 'kind' && record === 'Instrument') return choiceIn(field, text, [...INSTRUMENT_KINDS.keys()]);
  if (name === 'currency' || name === 'counterCurrency' || name === 'base' || name === 'quote')
    return checkedText(field, currencyIn(field, text));
  if (name === 'market') return checkedText(field, text.toUpperCase());
  const clock = name === 'time' || name === 'cutOff' || name === 'strikeAt' ? parseClock(text) : undefined;
  if (clock === undefined) return checkedText(field, text.startsWith("'") ? text.replace(/^'(?=[=+\-@])/, '') : text);
  const time = new Date(clock).toISOString().slice(11, 23).replace('.000', '');
  return name === 'time' ? time : time.replace(/:00$/, '');
}

function numberIn({ name }: Field, cell: Cell, { decimalMark }: Conventions): Decimal {
  if (typeof cell !== 'string') return cell;
  const value =
    cell.length > 100 || (cell.endsWith('%') && !/pct$|^(price|rate)$/i.test(name))
      ? undefined
      : parseNumber(cell, decimalMark);
  if (value === 'ambiguous') {
    throw new Ambiguous(
      `${name} ${quoted(cell)} could have a decimal mark or a thousands separator. Set decimalMark to "." or "," in book.yaml.`,
    );
  }
  if (value) return value;
  const hint = /\de\+?\d/i.test(cell)
    ? '; a spreadsheet may have cut its digits'
    : decimalMark
      ? `, with "${decimalMark}" as the decimal mark`
      : '';
  throw new BadValue(`${name} is ${quoted(cell)}, which is no plain number${hint}.`);
}

function settled<T>({ name }: Field, text: string, value: T | null | undefined, example: string): T {
  if (value === null)
    throw new Ambiguous(
      `${name} ${quoted(text)} could have the day or the month first. Set dateOrder to day-first or month-first in book.yaml.`,
    );
  if (value === undefined)
    throw new BadValue(`${name} is ${quoted(text)}; write it like ${example}, with the whole year.`);
  return value;
}

/** Reads the non-empty cells of one field of `record`. Instants with no offset are read in `zone`. */
export function cellReader(
  field: Field,
  record: string,
  conventions: Conventions,
): (cell: Cell, zone: string) => unknown {
  const { dateOrder } = conventions;
  // Dates, kinds, versions and currencies repeat down a column, and are worth reading only once.
  const known = new Map<string, unknown>();
  let knownIn = '';
  const once = (read: (text: string, zone: string) => unknown) => (cell: Cell, zone: string) => {
    if (zone !== knownIn) known.clear();
    knownIn = zone;
    return known.get(cell as string) ?? getOrCreate(known, cell.toString(), () => read(cell.toString(), zone));
  };
  switch (field.type.is) {
    case 'decimal':
      return (cell) => checkedDecimal(field, round(numberIn(field, cell, conventions), RECORD_SCALE));
    case 'int': {
      const read = (cell: Cell): number => checkedInteger(field, numberIn(field, cell, conventions).toNumber());
      const readText = once(read);
      return (cell, zone) => (typeof cell === 'string' ? readText(cell, zone) : read(cell));
    }
    case 'date':
      return once((text, zone) => {
        const day = settled(
          field,
          text,
          text.length > 100 ? undefined : parseDate(text, dateOrder, zone),
          '2025-03-31',
        );
        checkedInstant(field, dayNumber(day) * MS_PER_DAY, record);
        return day;
      });
    case 'instant':
      return (cell, zone) => {
        const text = cell.toString();
        return checkedInstant(
          field,
          settled(
            field,
            text,
            text.length > 100 ? undefined : parseInstant(text, dateOrder, zone),
            '2025-03-31T14:00:00',
          ),
        );
      };
    case 'boolean':
      return once((text) => {
        const truth = TRUTH.get(text.toLowerCase());
        if (truth === undefined) throw new BadValue(`${field.name} is ${quoted(text)}; it must be true or false.`);
        return truth;
      });
    default:
      return field.name === 'id'
        ? (cell) => textIn(field, cell.toString(), record)
        : once((text) => textIn(field, text, record));
  }
}
