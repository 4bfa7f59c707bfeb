/** The European Central Bank's and the Croatian National Bank's rate files, as they are published. */
import { Decimal } from '../../core/basics/decimal';
import { parseNumber } from '../cells/numbers';
import { BookError } from '../faults';
import { findHeader, firstRows, type Table } from '../table';
import { all, textAt, type Xml } from '../xml';
import type { ForeignRecord } from './as-table';

export const isEcbColumn = (name: string): boolean => /^(date|usd|jpy|gbp|chf)$/i.test(name.trim());

/** `eurofxref.csv` and `eurofxref-hist.csv`: a row for each date, a column for each currency. Undefined for any other table. */
export function ecbTable(table: Table): { rates: ForeignRecord[]; otherColumns: string[] } | undefined {
  const header = findHeader(firstRows(table), isEcbColumn);
  const names = header.cells.map((cell) => cell.toString().trim());
  const dateColumn = names.findIndex((name) => name.toLowerCase() === 'date');
  if (header.known < 2 || dateColumn < 0) return undefined;

  const currencies = Intl.supportedValuesOf('currency');
  const isOther = names.map(
    (name) => name !== '' && !/^[A-Z]{3}$/.test(name) && !currencies.includes(name.toUpperCase()),
  );
  const rates = [...table.rows].flatMap(({ cells: row, line }) =>
    row.flatMap((rate, column) => {
      if (line <= header.line || isOther[column] || /^(N\/A)?$/i.test(rate.toString().trim())) return [];
      const cells = { date: row[dateColumn], base: 'EUR', quote: names[column]?.toUpperCase(), rate, source: 'ECB' };
      return { line, cells };
    }),
  );
  return { rates, otherColumns: names.filter((_, column) => isOther[column] && column !== dateColumn) };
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
 * and gives units of the currency for one euro. Undefined for any other JSON.
 */
export function hnbList(text: string, name: string): ForeignRecord[] | undefined {
  let list: unknown;
  try {
    list = JSON.parse(text);
  } catch (error) {
    throw new BookError([`${name}: it is not JSON: ${(error as Error).message.replaceAll(/\s+/g, ' ')}`]);
  }
  const isRow = (row: unknown): row is Record<string, string | number | undefined> =>
    typeof row === 'object' && row !== null && 'srednji_tecaj' in row;
  if (!Array.isArray(list) || !list.every(isRow)) return undefined;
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
