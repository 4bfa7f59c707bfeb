/** Takes a fund's new records into its state: duplicates go, versions replace, and what is late is noted. */
import { certain } from '../core/basics/collections';
import { ALWAYS, daysBetween, type Day } from '../core/basics/days';
import { localTime } from '../core/basics/time-zones';
import { carriesOver } from '../core/contracts/kinds';
import { NO_FACTS } from '../core/day';
import type { Input } from '../core/events';
import { nameOf, placed, refusalOf, type Fault, type Placed } from '../core/intake/refusals';
import { contradiction } from '../core/intake/terms-validation';
import type { FundTerms, Opening, Trigger } from '../core/records';
import { termsOn, withEntry } from '../core/terms';
import { drawerOf, filingDate, seenName, type FiledKind } from './filing';
import { fetchPagesFor, fileRow, findRow, identityOf } from './openings/pages';
import { recordKey, type Head, type LateFact, type Seen } from './state';
import { asRefused, digestOf, judge } from './versions';
import { forgive, noteRefusal, refuse, type Arrival, type Work } from './work';

/** How far past a fund's last day a trigger may reach: ten years and more, but no slip of a century. */
export const MOST_DAYS_AHEAD = 4000;

const NEVER_SEEN: Seen = [ALWAYS, false, []];

type Filed = Input<FiledKind> & { readonly where: string };

const isFiled = (arrival: Arrival): arrival is Filed => arrival.kind in NO_FACTS;

const isStruck = ({ lastStruck }: Head, date: Day): boolean => lastStruck !== undefined && date <= lastStruck;

function noteLate({ head }: Work, late: LateFact): void {
  const key = recordKey(late.kind, late.ref);
  if (late.date <= (head.late.get(key) ?? late).date) head.late.set(key, late);
}

function admitTerms(work: Work, terms: FundTerms, where: string): void {
  const { head } = work;
  const replaced = head.history.find(({ from }) => from === terms.from);
  const problem = contradiction(
    terms,
    head.lastStruck ? head.history : head.history.filter((entry) => entry !== replaced),
  );
  if (problem) {
    refuse(work, refusalOf('funds', terms, { code: 'invalid', message: `${problem}.` }, where));
    return;
  }
  if (replaced && digestOf(replaced) === digestOf(terms)) return;
  forgive(work, 'funds', terms.id);
  head.history = withEntry(head.history, terms);
  const date = terms.from ?? ALWAYS;
  if (isStruck(head, date)) noteLate(work, { kind: 'funds', ref: terms.id, date });
}

/** Once a day is struck, the opening date and the opening register are fixed. Other balances can still be corrected. */
function closedOpening({ opening }: Head, changed: readonly (Opening | undefined)[]): Fault | undefined {
  const isFixed = (row?: Opening): boolean =>
    !!row && (!opening?.takenOn || row.date !== opening.date || row.kind === 'units' || row.kind === 'class');
  if (!opening || !changed.some(isFixed)) return undefined;
  return {
    code: 'conflict',
    message: `The fund has been struck since ${opening.date}, so its opening date, units and classes cannot change.`,
  };
}

function admitOpening(work: Work, opening: Placed<Opening>, identity: string): void {
  const { cabinet, head } = work;
  const { page, versions: known } = findRow(work, identity);
  const verdict = judge(known, opening);
  if (verdict.is === 'duplicate') return;
  const standing = page === undefined ? page : cabinet.get('openings', page)?.get(identity)?.record;
  const fault =
    verdict.is === 'conflict'
      ? verdict.fault
      : verdict.is === 'newest'
        ? closedOpening(head, [opening, standing])
        : undefined;
  const isTaken = verdict.is === 'newest' && !fault;
  const versions = fault && verdict.is === 'newest' ? asRefused(verdict.versions) : verdict.versions;
  const record = !isTaken ? standing : opening.cancelled ? undefined : opening;
  fileRow(work, identity, { record, versions }, page);
  if (fault) refuse(work, refusalOf('openings', opening, fault, opening.where));
  if (!isTaken) return;
  const ref = nameOf('openings', opening) ?? '';
  forgive(work, 'openings', ref);
  if (head.opening) noteLate(work, { kind: 'openings', ref, date: opening.date });
}

function faultInTrigger({ head, policy, cabinet }: Work, { date }: Trigger, at: number | undefined): Fault | undefined {
  const { timeZone } = termsOn(head.history, date);
  if (at !== undefined && !policy.allowFuture && date > localTime(at, timeZone).day) {
    return {
      code: 'too-early',
      message: `${date} had not begun in ${timeZone} when the trigger came. Send it again then.`,
    };
  }
  const opening = [...(head.lastStruck ? [] : (cabinet.get('openings')?.values() ?? []))].find(({ record }) => record);
  const last = head.lastStruck ?? opening?.record?.date ?? head.history[0]?.from ?? date;
  if (daysBetween(last, date) <= MOST_DAYS_AHEAD) return undefined;
  return { code: 'invalid', message: `date ${date} is over ${MOST_DAYS_AHEAD} days after the fund's last, ${last}.` };
}

function admitTrigger(work: Work, trigger: Trigger, where: string, at: number | undefined): void {
  const { cabinet, head } = work;
  const name = seenName('triggers', trigger.id);
  const verdict = judge((cabinet.get('seen', name) ?? NEVER_SEEN)[2], trigger);
  if (verdict.is === 'duplicate') return;
  const fault = verdict.is === 'conflict' ? verdict.fault : faultInTrigger(work, trigger, at);
  if (fault) refuse(work, refusalOf('triggers', { ...trigger, fundId: cabinet.fundId }, fault, where));
  if (fault && verdict.is !== 'conflict') return;
  cabinet.set('seen', name, [trigger.date, false, verdict.versions]);
  if (verdict.is !== 'newest') return;
  const place = head.triggers.findIndex(({ id }) => id === trigger.id);
  head.triggers = head.triggers.toSpliced(
    place < 0 ? head.triggers.length : place,
    1,
    ...(trigger.cancelled ? [] : [trigger]),
  );
}

/** Whether a record that is filed, or taken out, under a struck date changes what that day should have been. */
function bearsOnTheBooks({ opening }: Head, input: Input<FiledKind>, date: Day): boolean {
  if (input.kind === 'decisions' && (input.record.kind === 'approve' || input.record.kind === 'compensate'))
    return false;
  if (!opening?.takenOn || date > opening.date) return true;
  return input.kind === 'trades' && carriesOver(input.record, opening.date);
}

/** Puts a record in the place of its last version, which was filed under `before`. Gives the date that it is under now. */
function file(work: Work, input: Filed, before: Day | undefined): Day {
  const { cabinet, head } = work;
  const { kind, record, where } = input;
  const { id } = record;
  const date = filingDate(input, termsOn(head.history, ALWAYS).timeZone);
  const wasSeenByADay = before !== undefined && isStruck(head, before);
  const drawer = before ? drawerOf(cabinet, before, kind) : undefined;
  const old = drawer?.get(id);
  drawer?.delete(id);

  if (kind === 'orders' && (wasSeenByADay || isStruck(head, date))) {
    head.orders.set(id, placed(record, where));
    return ALWAYS;
  }
  if (before && old && wasSeenByADay && bearsOnTheBooks(head, { kind, record: old } as Input<FiledKind>, before)) {
    noteLate(work, { kind, ref: id, date: before });
  }
  if (kind === 'decisions') head.acceptances = head.acceptances.filter((other) => other !== id);
  if (record.cancelled && kind !== 'orders') return date;

  drawerOf(cabinet, date, kind).set(id, kind === 'trades' || kind === 'cash' ? record : placed(record, where));
  if (date <= (head.opening?.date ?? date) && !head.earlyDates.includes(date))
    head.earlyDates = [...head.earlyDates, date];
  if (!isStruck(head, date)) return date;
  if (bearsOnTheBooks(head, input, date)) noteLate(work, { kind, ref: id, date });
  else if (kind === 'decisions' && record.kind === 'compensate' && !old) head.acceptances = [...head.acceptances, id];
  return date;
}

const ALREADY_DEALT: Fault = {
  code: 'already-dealt',
  message: 'The order has dealt, or its money has gone back, so it can no longer change.',
};

function admitFact(work: Work, input: Filed): void {
  const { kind, record, where } = input;
  const name = seenName(kind, record.id);
  const seen = work.cabinet.get('seen', name);
  const [date, isClosed, known] = seen ?? NEVER_SEEN;
  const verdict = judge(known, record);
  if (verdict.is === 'duplicate') return;
  const isNew = verdict.is === 'newest';
  const fault = verdict.is === 'conflict' ? verdict.fault : isNew && isClosed ? ALREADY_DEALT : undefined;
  if (fault) refuse(work, refusalOf(kind, record, fault, where));
  else if (isNew) forgive(work, kind, record.id);
  const filedUnder = isNew && !fault ? file(work, input, seen?.[0]) : date;
  work.cabinet.set('seen', name, [
    filedUnder,
    isClosed,
    isNew && fault ? asRefused(verdict.versions) : verdict.versions,
  ]);
}

async function fetchFor(
  work: Work,
  arrivals: readonly Arrival[],
  openings: ReadonlyMap<Opening, string>,
): Promise<void> {
  const { cabinet, head } = work;
  const facts = arrivals.filter(isFiled);
  const names = facts.map(({ kind, record }) => seenName(kind, record.id));
  const triggerNames = arrivals.flatMap((input) =>
    input.kind === 'triggers' ? seenName('triggers', input.record.id) : [],
  );
  await cabinet.fetch('seen', [...names, ...triggerNames]);
  const { timeZone } = termsOn(head.history, ALWAYS);
  const dates = new Set(facts.map((fact) => filingDate(fact, timeZone)));
  for (const name of names) dates.add(cabinet.get('seen', name)?.[0] ?? ALWAYS);
  dates.delete(ALWAYS);
  await cabinet.fetch('facts', dates);
  const isFirstTrigger = !head.lastStruck && triggerNames.length > 0;
  if (isFirstTrigger || openings.size > 0) await fetchPagesFor(work, openings);
}

/**
 * `arrivals` are in their order of arrival within each kind, with triggers last.
 * False if the fund still has no terms: then nothing was taken, and it must all be offered again.
 */
export async function admit(work: Work, arrivals: readonly Arrival[]): Promise<boolean> {
  for (const input of arrivals) {
    if (input.kind === 'funds') admitTerms(work, input.record, input.where);
    else if (input.kind === 'refusal' && input.refusal.record === 'funds') noteRefusal(work, input.refusal);
  }
  if (work.head.history.length === 0) return false;
  const identities = new Map<Opening, string>();
  for (const input of arrivals) if (input.kind === 'openings') identities.set(input.record, identityOf(input.record));
  await fetchFor(work, arrivals, identities);
  for (const input of arrivals) {
    if (input.kind === 'refusal') {
      if (input.refusal.record !== 'funds') noteRefusal(work, input.refusal);
    } else if (input.kind === 'openings')
      admitOpening(work, placed(input.record, input.where), certain(identities.get(input.record), 'an identity'));
    else if (input.kind === 'triggers') admitTrigger(work, input.record, input.where, input.at);
    else if (isFiled(input)) admitFact(work, input);
  }
  return true;
}
