/** The European Central Bank's and the Croatian National Bank's rate files, as they are published. */
import { Decimal } from '../../core/basics/decimal';
import { parseNumber } from '../cells/numbers';
import { BookError } from '../faults';
import { findHeader, type Table } from '../table';
import { all, textAt, type Xml } from '../xml';
import type { ForeignRecord } from './as-table';

export const isEcbColumn = (name: string): boolean => /^(date|usd|jpy|gbp|chf)$/i.test(name.trim());

/** `eurofxref.csv` and `eurofxref-hist.csv`: a row for each date, a column for each currency. Undefined for any other table. */
export function ecbTable({ rows, lineOf }: Table): ForeignRecord[] | undefined {
  const { index, known } = findHeader(rows, isEcbColumn);
  const names = rows[index]?.map((cell) => cell.toString().trim()) ?? [];
  const dateColumn = names.findIndex((name) => name.toLowerCase() === 'date');
  if (
    known < 2 ||
    dateColumn < 0 ||
    names.some((name, column) => column !== dateColumn && !/^([a-z]{3})?$/i.test(name))
  )
    return undefined;
  return rows.slice(index + 1).flatMap((row, offset) =>
    row.flatMap((rate, column) => {
      if (column === dateColumn || /^(N\/A)?$/i.test(rate.toString().trim())) return [];
      const cells = { date: row[dateColumn], base: 'EUR', quote: names[column]?.toUpperCase(), rate, source: 'ECB' };
      return { line: lineOf(index + 1 + offset), cells };
    }),
  );
}

export function ecbXml(document: Xml): ForeignRecord[] | undefined {
  const days = all(document, 'Envelope/Cube/Cube');
  if (days.length === 0) return undefined;
  const rates = days.flatMap((day) =>
    all(day, 'Cube').map((cube) => ({
      date: textAt(day, '@time'),
      base: 'EUR',
      quote: textAt(cube, '@currency'),
      rate: textAt(cube, '@rate'),
      source: 'ECB',
    })),
  );
  return rates.map((cells, index) => ({ line: index + 1, cells }));
}

/**
 * The middle rate. Version 2, through 2022, gives kuna for `jedinica` units of a currency; version 3 turns that round,
 * and gives units of the currency for one euro.
 */
export function hnbList(text: string, name: string): ForeignRecord[] {
  let list: unknown;
  try {
    list = JSON.parse(text);
  } catch (error) {
    throw new BookError([`${name}: it is not JSON: ${(error as Error).message.replaceAll(/\s+/g, ' ')}`]);
  }
  const isRow = (row: unknown): row is Record<string, string | number | undefined> =>
    typeof row === 'object' && row !== null && 'srednji_tecaj' in row;
  if (!Array.isArray(list) || !list.every(isRow))
    throw new BookError([
      `${name}: it is no rate list of the Croatian National Bank, the only JSON that a book takes.`,
    ]);
  return list.map(({ datum_primjene: day, valuta, jedinica, srednji_tecaj: middle }, index) => {
    const date = String(day ?? '');
    const currency = String(valuta ?? '');
    const written = String(middle);
    const number = parseNumber(written, written.includes(',') ? ',' : '.');
    const units = parseNumber(String(jedinica ?? 1), '.');
    if ((jedinica === undefined) !== date >= '2023' && /^\d{4}-/.test(date)) {
      throw new BookError([
        `${name} line ${index + 1}: a list of ${date} ${jedinica === undefined ? 'needs' : 'cannot have'} jedinica. Kuna lists ended with 2022.`,
      ]);
    }
    const rate =
      number instanceof Decimal && units instanceof Decimal && units.gt(0)
        ? number.div(units)
        : `${written} / ${String(jedinica)}`;
    const pair = jedinica === undefined ? { base: 'EUR', quote: currency } : { base: currency, quote: 'HRK' };
    return { line: index + 1, cells: { date, ...pair, rate, source: 'HNB' } };
  });
}
