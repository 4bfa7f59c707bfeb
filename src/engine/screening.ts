/** A record that names a class waits for its day before it is judged, since the class's terms may still come. */
import type { Day } from '../core/basics/days';
import { refusalOf, type Fault } from '../core/intake/refusals';
import { classNamed, describeUnknownClass, termsOn } from '../core/terms';
import { drawerOf, seenName } from './filing';
import { withoutVersion } from './versions';
import { refuse, type Work } from './work';

export function classFault({ head: { history } }: Work, date: Day, classId: string | undefined): Fault | undefined {
  const terms = termsOn(history, date);
  const isKnown =
    classId === undefined ? classNamed(terms, classId) : history.some((entry) => classNamed(entry, classId));
  return isKnown ? undefined : { code: 'unknown-class', message: describeUnknownClass(terms, classId) };
}

/** A refused version is forgotten, so that it can be sent again as it was. */
export async function screenFacts(work: Work, dates: readonly Day[]): Promise<void> {
  const { cabinet } = work;
  await cabinet.fetch('facts', dates);
  for (const date of dates) {
    for (const kind of ['fee-accruals', 'decisions'] as const) {
      for (const record of cabinet.get('facts', date)?.[kind]?.values() ?? []) {
        const namesAClass = kind === 'decisions' ? record.kind === 'distribute' : record.classId !== undefined;
        const fault = namesAClass ? classFault(work, date, record.classId) : undefined;
        if (!fault) continue;
        refuse(work, refusalOf(kind, record, fault, record.where));
        drawerOf(cabinet, date, kind).delete(record.id);
        const name = seenName(kind, record.id);
        const [, , versions = []] = (await cabinet.load('seen', name)) ?? [];
        cabinet.set('seen', name, [date, false, withoutVersion(versions, record.version)]);
      }
    }
  }
}
