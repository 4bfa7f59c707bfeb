/** A table of trades that have not been made, whatever its file is called. */

import { statSync } from 'node:fs';
import type { FundTerms, Trade } from '../core/model/records';
import { fundOf } from '../core/model/refusals';
import { BookError } from './faults';
import { loneFile } from './folder';
import { contextOf } from './row';
import { readSettings } from './settings';
import { readSource, sourcesOf } from './sources';

/** `book` is the folder whose book.yaml may say how to read it. Throws a `BookError` with each row that is wrong. */
export function readProposedTrades(path: string, terms: FundTerms, book?: string): Trade[] {
  const { root, file } = loneFile(path);
  const settings = readSettings(book !== undefined && statSync(book).isDirectory() ? book : root);
  const context = { ...contextOf(settings), funds: new Map([[terms.id, terms]]) };
  const rows = sourcesOf(file, settings).flatMap(
    (source) => readSource({ ...source, kind: 'trades' }, context, true).rows,
  );
  const faults = rows.flatMap(({ arrival }) => {
    if (arrival.kind === 'refusal') return `${arrival.refusal.where}: ${arrival.refusal.message}`;
    const fundId = fundOf(arrival.kind, arrival.record);
    return arrival.kind === 'trades' && fundId === terms.id ? [] : `${arrival.where}: it is no trade of ${terms.id}.`;
  });
  if (context.faults.length + faults.length > 0) throw new BookError([...context.faults, ...faults]);
  const trades = rows.flatMap(({ arrival }) =>
    arrival.kind === 'trades' && !arrival.record.cancelled ? arrival.record : [],
  );
  if (trades.length === 0) throw new BookError([`${file.name}: it has no trades.`]);
  return trades;
}
