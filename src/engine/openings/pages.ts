/**
 * A fund's opening rows lie on one page. Only a large register runs on to more, which are read one at a time, so that it
 * never has to fit in memory. A row on a later page is found by the `seen` shelf.
 */
import { sortedBy } from '../../core/basics/collections';
import type { Opening } from '../../core/records';
import { seenName } from '../filing';
import type { Head, Page } from '../state';
import { digestOf, judge, type Versions } from '../versions';
import type { Work } from '../work';

export const FIRST_PAGE = '';
export const ROWS_A_PAGE = 5000;

const pageNumbered = (number = 0): string => (number > 0 ? String(number) : FIRST_PAGE);
const lastPage = ({ pages }: Head): string => pageNumbered(pages?.count);

export const allPages = ({ pages }: Head): string[] =>
  Array.from({ length: 1 + (pages?.count ?? 0) }, (_, number) => pageNumbered(number));

/** Those of a struck fund that are not yet in the investors' accounts. */
export const pagesLeft = (head: Head): string[] =>
  head.opening ? allPages(head).slice(1 + (head.pages?.entered ?? 0)) : [];

export const identityOf = (opening: Opening): string =>
  opening.id === undefined ? digestOf({ ...opening, version: undefined, cancelled: undefined }) : ` ${opening.id}`;

/** A page to change. It must have been fetched, unless it is new. */
function pageOf({ cabinet }: Work, name: string): Page {
  const page = cabinet.get('openings', name) ?? new Map<string, never>();
  cabinet.set('openings', name, page);
  return page;
}

/** Where a row is filed, if it is. */
export function findRow({ cabinet, head }: Work, identity: string): { page?: string; versions: Versions } {
  const onFirst = cabinet.get('openings')?.get(identity);
  if (onFirst) return { page: FIRST_PAGE, versions: onFirst.versions };
  const [page, , versions = []] = (head.pages && cabinet.get('seen', seenName('openings', identity))) ?? [];
  return { page, versions };
}

/** Fetches what `findRow` and `fileRow` need for these rows. A duplicate needs no page. */
export async function fetchPagesFor(work: Work, identities: ReadonlyMap<Opening, string>): Promise<void> {
  const { cabinet, head } = work;
  const { size = 0 } = (await cabinet.load('openings')) ?? {};
  if (!head.pages && size + identities.size <= ROWS_A_PAGE) return;
  await cabinet.fetch(
    'seen',
    Array.from(identities.values(), (identity) => seenName('openings', identity)),
  );
  const pages = [...identities].flatMap(([opening, identity]) => {
    const { page, versions } = findRow(work, identity);
    if (page === undefined) return lastPage(head);
    return judge(versions, opening).is === 'duplicate' ? [] : page;
  });
  await cabinet.fetch('openings', new Set(pages));
}

function pageWithRoom({ cabinet, head }: Work): string {
  const { count = 0, entered = 0 } = head.pages ?? {};
  if ((cabinet.get('openings', lastPage(head))?.size ?? 0) >= ROWS_A_PAGE) {
    head.pages = { count: count + 1, entered };
    cabinet.set('openings', lastPage(head), new Map());
  }
  return lastPage(head);
}

export function forgetRow(work: Work, identity: string, page: string): void {
  pageOf(work, page).delete(identity);
  if (page !== FIRST_PAGE) work.cabinet.set('seen', seenName('openings', identity), undefined);
}

/** Files a row instead of its last version, which is on `before`. Balances are always on the first page. */
export function fileRow(work: Work, identity: string, row: Parameters<Page['set']>[1], before?: string): void {
  const page = row.record && row.record.kind !== 'units' ? FIRST_PAGE : (before ?? pageWithRoom(work));
  if (before !== undefined && before !== page) forgetRow(work, identity, before);
  pageOf(work, page).set(identity, row);
  if (page !== FIRST_PAGE) work.cabinet.set('seen', seenName('openings', identity), [page, false, row.versions]);
}

/** Lots oldest first, and otherwise in an order that does not depend on how the rows arrived. */
export async function rowsOn({ cabinet }: Pick<Work, 'cabinet'>, page: string): Promise<Opening[]> {
  const rows = (await (page === FIRST_PAGE ? cabinet.load('openings') : cabinet.glance('openings', page))) ?? [];
  const sorted = sortedBy(rows, ([identity, { record }]) => `${record?.since ?? record?.date ?? ''}${identity}`);
  return sorted.flatMap(([, { record }]) => record ?? []);
}
