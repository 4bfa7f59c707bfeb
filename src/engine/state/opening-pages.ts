/**
 * A fund's opening rows lie on one page. Only a large register runs on to more, which are read one at a time, so that it
 * never has to fit in memory. A row on a later page is found by the section `ids`.
 */
import { sortedBy } from '../../core/basics/collections';
import type { Opening } from '../../core/model/records';
import type { FundState } from './fund-state';
import { idName } from './ids';
import type { OpeningRow } from './sections';
import { compareVersion, digestOf, type Versions } from './versions';

export const FIRST_PAGE = '';
export const ROWS_A_PAGE = 5000;

const pageNumbered = (number = 0): string => (number > 0 ? String(number) : FIRST_PAGE);
const lastPage = ({ progress }: FundState): string => pageNumbered(progress.pages?.count);

export const allPages = ({ progress }: FundState): string[] =>
  Array.from({ length: 1 + (progress.pages?.count ?? 0) }, (_, number) => pageNumbered(number));

/** Those of a struck fund that are not yet in the investors' accounts. */
export const pagesLeft = (state: FundState): string[] =>
  state.get('opening') ? allPages(state).slice(1 + (state.progress.pages?.entered ?? 0)) : [];

export const identityOf = (opening: Opening): string =>
  opening.id === undefined ? digestOf({ ...opening, version: undefined, cancelled: undefined }) : ` ${opening.id}`;

/** A page to change in place. It must have been fetched, unless it is new. */
function editPage(state: FundState, name: string): Map<string, OpeningRow> {
  const page = state.get('openingRows', name) ?? new Map<string, OpeningRow>();
  state.set('openingRows', name, page);
  return page;
}

/** Where a row is filed, if it is. */
export function findRow(state: FundState, identity: string): { page?: string; versions: Versions } {
  const onFirst = state.get('openingRows')?.get(identity);
  if (onFirst) return { page: FIRST_PAGE, versions: onFirst.versions };
  const [page, , versions = []] = (state.progress.pages && state.get('ids', idName('openings', identity))) ?? [];
  return { page, versions };
}

/** Fetches what `findRow` and `fileRow` need for these rows. A duplicate needs no page. */
export async function fetchPagesFor(state: FundState, identities: ReadonlyMap<Opening, string>): Promise<void> {
  const { size = 0 } = (await state.load('openingRows')) ?? {};
  if (!state.progress.pages && size + identities.size <= ROWS_A_PAGE) return;
  await state.fetch(
    'ids',
    Array.from(identities.values(), (identity) => idName('openings', identity)),
  );
  const pages = [...identities].flatMap(([opening, identity]) => {
    const { page, versions } = findRow(state, identity);
    if (page === undefined) return lastPage(state);
    return compareVersion(versions, opening).is === 'duplicate' ? [] : page;
  });
  await state.fetch('openingRows', new Set(pages));
}

function pageWithRoom(state: FundState): string {
  const { count = 0, entered = 0 } = state.progress.pages ?? {};
  if ((state.get('openingRows', lastPage(state))?.size ?? 0) >= ROWS_A_PAGE) {
    state.update('progress', { pages: { count: count + 1, entered } });
    state.set('openingRows', lastPage(state), new Map());
  }
  return lastPage(state);
}

export function removeRow(state: FundState, identity: string, page: string): void {
  editPage(state, page).delete(identity);
  if (page !== FIRST_PAGE) state.set('ids', idName('openings', identity), undefined);
}

/** Files a row instead of its last version, which is on `before`. Balances are always on the first page. */
export function fileRow(state: FundState, identity: string, row: OpeningRow, before?: string): void {
  const page = row.record && row.record.kind !== 'units' ? FIRST_PAGE : (before ?? pageWithRoom(state));
  if (before !== undefined && before !== page) removeRow(state, identity, before);
  editPage(state, page).set(identity, row);
  if (page !== FIRST_PAGE) state.set('ids', idName('openings', identity), [page, false, row.versions]);
}

/** Lots oldest first, and otherwise in an order that does not depend on how the rows arrived. */
export async function rowsOn(state: FundState, page: string): Promise<Opening[]> {
  const rows =
    (page === FIRST_PAGE ? await state.load('openingRows') : (await state.readOnce('openingRows', [page]))[0]) ?? [];
  const sorted = sortedBy(rows, ([identity, { record }]) => `${record?.since ?? record?.date ?? ''}${identity}`);
  return sorted.flatMap(([, { record }]) => record ?? []);
}
