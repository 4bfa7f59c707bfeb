import type { Opening } from '../../core/model/records';
import { nameOf, placed, refusalOf, type Fault, type Refusal } from '../../core/model/refusals';
import { isRunningFee } from '../../core/opening';
import type { FundState } from '../state/fund-state';
import { fileRow, findRow } from '../state/opening-pages';
import type { FundOpening } from '../state/sections';
import { asRefused, compareVersion } from '../state/versions';
import type { Received } from './arrivals';
import { clearRefusal, noteLate } from './pending';

/** Once a day is struck, the opening date and the opening register are fixed. Other balances can still be corrected. */
function fixedOpening(opening: FundOpening | undefined, changed: readonly (Opening | undefined)[]): Fault | undefined {
  const isOfTheClasses = (row: Opening): boolean =>
    row.kind === 'units' ||
    row.kind === 'class' ||
    (isRunningFee(row) && !!opening?.capital.classes.some(({ mark }) => mark));
  const isFixed = (row?: Opening): boolean =>
    !!row && (!opening?.takenOn || row.date !== opening.date || isOfTheClasses(row));
  if (!opening || !changed.some(isFixed)) return undefined;
  return {
    code: 'conflict',
    message: `The fund has been struck since ${opening.date}, so its opening date, units, classes and running performance fee cannot change.`,
  };
}

/** Files a row of the opening balances under its `identityOf`. */
export function takeOpening(
  state: FundState,
  { record, where }: Received<'openings'>,
  identity: string,
): Refusal | undefined {
  const row = placed(record, where);
  const { page, versions: known } = findRow(state, identity);
  const comparison = compareVersion(known, row);
  if (comparison.is === 'duplicate') return undefined;
  const standing = page === undefined ? page : state.get('openingRows', page)?.get(identity)?.record;
  const { versions } = comparison;
  if (comparison.is !== 'newest') {
    fileRow(state, identity, { record: standing, versions }, page);
    return comparison.is === 'conflict' ? refusalOf('openings', row, comparison.fault, where) : undefined;
  }
  const fault = fixedOpening(state.get('opening'), [row, standing]);
  if (fault) {
    fileRow(state, identity, { record: standing, versions: asRefused(versions) }, page);
    return refusalOf('openings', row, fault, where);
  }
  fileRow(state, identity, { record: row.cancelled ? undefined : row, versions }, page);
  const ref = nameOf('openings', row) ?? '';
  clearRefusal(state, 'openings', ref);
  if (state.get('opening')) noteLate(state, { kind: 'openings', ref, date: row.date });
  return undefined;
}
