/** Numbers and dates in XML. One that cannot be read stops the file. */
import type { Day } from '../core/basics/days';
import { Decimal, RECORD_SCALE, round } from '../core/basics/decimal';
import { quoted } from '../records/limits';
import { parseDate } from './cells/dates';
import { parseNumber } from './cells/numbers';
import { BookError } from './faults';
import { textAt, type Xml } from './xml';

export function numberAt(node: Xml | undefined, path: string, where = 'The file'): Decimal | undefined {
  const text = textAt(node, path);
  const value = text === undefined || text.length > 100 ? undefined : parseNumber(text, '.');
  if (text !== undefined && !(value instanceof Decimal))
    throw new BookError([`${where}: ${path} is ${quoted(text)}, which is no number.`]);
  return value instanceof Decimal ? round(value, RECORD_SCALE) : undefined;
}

export function dayAt(node: Xml | undefined, path: string, where = 'The file'): Day | undefined {
  const text = textAt(node, path);
  const day = text === undefined ? undefined : parseDate(text.slice(0, 10), undefined, 'UTC');
  if (text !== undefined && !day) throw new BookError([`${where}: ${path} is ${quoted(text)}, which is no date.`]);
  return day ?? undefined;
}
