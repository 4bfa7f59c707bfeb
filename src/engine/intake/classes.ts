/** A record that names a class is checked only when its day comes, since the class's terms may arrive after it. */
import type { Day } from '../../core/basics/days';
import { refusalOf, type Fault, type Refusal } from '../../core/model/refusals';
import { classNamed, describeUnknownClass, termsOn, type TermsHistory } from '../../core/model/terms';
import { editFacts } from '../state/facts';
import type { FundState } from '../state/fund-state';
import { idName, UNKNOWN_ID } from '../state/ids';
import { allPages, removeRow } from '../state/opening-pages';
import { withoutVersion } from '../state/versions';
import { noteRefusal } from './pending';

function classFault(history: TermsHistory, date: Day, classId: string | undefined): Fault | undefined {
  const terms = termsOn(history, date);
  const isKnown =
    classId === undefined ? classNamed(terms, classId) : history.some((entry) => classNamed(entry, classId));
  return isKnown ? undefined : { code: 'unknown-class', message: describeUnknownClass(terms, classId) };
}

/** Takes out the facts of these dates whose class is unknown. Each can then be sent again as it was. */
export async function refuseFactsOfUnknownClasses(state: FundState, dates: readonly Day[]): Promise<Refusal[]> {
  const refusals: Refusal[] = [];
  await state.fetch('facts', dates);
  for (const date of dates) {
    for (const kind of ['trades', 'fee-accruals', 'decisions'] as const) {
      for (const record of state.get('facts', date)?.[kind]?.values() ?? []) {
        const namesAClass =
          kind === 'decisions'
            ? record.kind === 'distribute' || record.kind === 'split'
            : record.classId !== undefined && (kind !== 'trades' || record.kind.startsWith('fx-'));
        const fault = namesAClass ? classFault(state.history, date, record.classId) : undefined;
        if (!fault) continue;
        refusals.push(refusalOf(kind, record, fault, 'where' in record ? record.where : kind));
        editFacts(state, date, kind).delete(record.id);
        const name = idName(kind, record.id);
        const [, , versions] = (await state.load('ids', name)) ?? UNKNOWN_ID;
        state.set('ids', name, [date, false, withoutVersion(versions, record.version)]);
      }
    }
  }
  for (const refusal of refusals) noteRefusal(state, refusal);
  return refusals;
}

/** The same for the opening rows. It also gives the dates of those that stand. */
export async function refuseOpeningsOfUnknownClasses(
  state: FundState,
): Promise<{ refusals: Refusal[]; dates: Set<Day> }> {
  const refusals: Refusal[] = [];
  const dates = new Set<Day>();
  for (const page of allPages(state)) {
    for (const [identity, { record }] of [...((await state.readOnce('openingRows', [page]))[0] ?? [])]) {
      if (!record) continue;
      const namesAClass = record.kind === 'units' || record.kind === 'class';
      const fault = namesAClass ? classFault(state.history, record.date, record.classId) : undefined;
      if (fault) {
        refusals.push(refusalOf('openings', record, fault, record.where));
        await state.fetch('openingRows', [page]);
        removeRow(state, identity, page);
      } else dates.add(record.date);
    }
  }
  for (const refusal of refusals) noteRefusal(state, refusal);
  return { refusals, dates };
}
