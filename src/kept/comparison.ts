/** Holds a book's rows against those that the last call found. */
import { groupBy, required } from '../core/basics/collections';
import type { InputKind } from '../core/model/events';
import type { Rejection } from '../core/model/records';
import { refusalOf, type Refusal, type RefusalCode } from '../core/model/refusals';
import type { Arrival, Received, RefusedArrival } from '../engine/intake/arrivals';
import {
  digestOfArrival,
  keyOfArrival,
  openingFamily,
  subjectKey,
  subjectKeyOf,
  versionOf,
  type RecordKey,
} from './identity';
import { changeTo, isJudgedAgain, standingOf, type Revisions } from './records';
import type { KeptRecord, Seen, Sighting } from './remembered';
import type { KeptTable } from './tables';

export const NOTHING_SEEN: Seen = { files: new Set(), rows: new Map(), refused: new Set() };

interface FoundRow<A = Arrival> extends Sighting {
  readonly arrival: A;
}

export interface FileRows {
  readonly file: string;
  readonly arrivals: readonly Arrival[];
}

const keyIn = (text: string): RecordKey => JSON.parse(text) as RecordKey;
const markOf = ({ digest, file }: Sighting): string => `${digest} ${file}`;
const has = (rows: readonly Sighting[], digest: string | undefined): boolean =>
  rows.some((row) => row.digest === digest);

/** Finds what is new, changed and gone, and makes each a revision. */
export class Comparison {
  /** The refusals of the rows that are in the files now. */
  readonly refusedRows: Refusal[] = [];
  private readonly files: ReadonlySet<string>;
  private readonly records = new Map<string, FoundRow<Received>[]>();
  private readonly refusals = new Map<string, FoundRow<RefusedArrival>[]>();
  /** Of records whose rows cannot be read just now. */
  private readonly unreadable = new Map<string, readonly Sighting[]>();
  private readonly succeeded = new Set<string>();
  private readonly refusedByEngine = new Set<string>();

  constructor(
    parts: readonly FileRows[],
    private readonly last: Seen,
    private readonly revisions: Revisions,
    private readonly table: KeptTable<KeptRecord>,
  ) {
    this.files = new Set(parts.map(({ file }) => file));
    for (const { file, arrivals } of parts) for (const arrival of arrivals) this.add(file, arrival);
  }

  /** Takes in what is new or changed. Gives the records whose rows are gone from a file that is still there. */
  compare(): RecordKey[] {
    for (const [key, rows] of this.records) this.compareRecord(key, rows);
    for (const [key, rows] of this.refusals) {
      for (const { arrival } of rows) this.refusedRows.push(arrival.refusal);
      const known = this.revisions.get(keyIn(key))?.digest;
      const row = rows.find(({ digest }) => digest === known) ?? required(rows[0], 'a row');
      this.revisions.refuse(keyIn(key), row.arrival, row.digest);
    }

    const refusedSubjects = new Set(this.refusedRows.map(({ record, fundId, id }) => subjectKey(record, fundId, id)));
    return [...this.last.rows].flatMap(([text, before]) => {
      const isThere = this.records.has(text) || this.refusals.has(text) || this.succeeded.has(text);
      if (isThere || !before.some(({ file }) => this.files.has(file))) return [];
      const key = keyIn(text);
      const arrival = this.revisions.get(key)?.arrival;
      if (!arrival || arrival.kind === 'refusal') this.revisions.endRefusal(key);
      else if (refusedSubjects.has(subjectKeyOf(arrival))) this.unreadable.set(text, before);
      else return [key];
      return [];
    });
  }

  /** Notes which of the records the engine refused as they came, so that a row that is put back is no new version. */
  noteRejections(rejections: readonly Rejection[]): void {
    const ofRecords = rejections.filter(
      ({ record, code }) =>
        code === 'conflict' ||
        code === 'already-dealt' ||
        (record !== 'orders' && (code === 'invalid' || code === 'unknown-class')),
    );
    if (ofRecords.length === 0) return;
    const bySubject = groupBy(ofRecords, ({ record, fundId, id }) => subjectKey(record as InputKind, fundId, id));
    const present = [...this.records].map(([key, [row]]) => [keyIn(key), row?.arrival] as const);
    for (const [key, input] of [...present, ...this.revisions.revised]) {
      const rejected = input && input.kind !== 'refusal' ? bySubject.get(subjectKeyOf(input)) : undefined;
      const told = rejected && this.revisions.get(key)?.arrival;
      if (!told || told.kind === 'refusal') continue;
      const isOfARow = ({ where, message }: Rejection): boolean =>
        this.refusedRows.some((row) => row.where === where && row.message === message);
      const rejection = rejected.find((other) => other.where === told.where && !isOfARow(other));
      if (!rejection) continue;
      const fault = { code: rejection.code as RefusalCode, message: rejection.message };
      this.revisions.noteRefusal(key, refusalOf(told.kind, told.record, fault, told.where));
      this.refusedByEngine.add(JSON.stringify(key));
    }
  }

  /** For the next call. */
  get seen(): Seen {
    const rows = new Map(this.unreadable);
    for (const [key, found] of [...this.records, ...this.refusals])
      rows.set(
        key,
        found.map(({ file, digest, isConflict }) => ({ file, digest, isConflict })),
      );
    return { files: this.files, rows, refused: this.refusedByEngine };
  }

  private add(file: string, arrival: Arrival): void {
    const key = JSON.stringify(keyOfArrival(arrival));
    const rows: Map<string, FoundRow[]> = arrival.kind === 'refusal' ? this.refusals : this.records;
    rows.set(key, (rows.get(key) ?? []).concat({ file, digest: digestOfArrival(arrival), arrival }));
  }

  private compareRecord(text: string, rows: readonly FoundRow<Received>[]): void {
    const before = this.last.rows.get(text) ?? [];
    const isAsBefore =
      rows.every(({ digest }) => has(before, digest)) &&
      before.every(({ digest, isConflict }) => has(rows, digest) && !isConflict);
    if (isAsBefore && !this.last.refused.has(text)) return;

    const key = keyIn(text);
    const kept = this.revisions.get(key);
    const [taken, ...rivals] = this.candidates(rows, before, kept);
    if (taken) {
      this.revisions.take(key, taken.arrival, taken.digest, before.map(markOf));
      if (!standingOf(kept)) this.replaceOpening(taken.arrival);
    } else if (kept?.refused && has(rows, kept.digest)) {
      if (isJudgedAgain(kept.refused.refusal)) this.revisions.offerAgain(key, kept);
      else {
        this.refusedRows.push(kept.refused.refusal);
        this.refusedByEngine.add(text);
      }
    }

    const standing = taken ?? rows.find(({ digest }) => digest === kept?.digest);
    const wasRefused = ({ digest }: Sighting): boolean => before.some((row) => row.digest === digest && row.isConflict);
    const conflicts = taken ? rivals.filter(({ digest }) => digest !== taken.digest) : rows.filter(wasRefused);
    if (!standing || conflicts.length === 0) return;
    for (const { file, arrival } of conflicts) {
      const message = `This record is also in ${standing.arrival.where}, with other content, and that stands. Remove the wrong row.`;
      this.add(file, {
        kind: 'refusal',
        refusal: refusalOf(arrival.kind, arrival.record, { code: 'conflict', message }, arrival.where),
      });
    }
    this.records.set(
      text,
      rows.map((row) => ({ ...row, isConflict: conflicts.includes(row) })),
    );
  }

  /** The rows that ask to be the record's next version: those that are new, or if its own row is gone, those that are left. */
  private candidates(
    rows: readonly FoundRow<Received>[],
    before: readonly Sighting[],
    kept: KeptRecord | undefined,
  ): FoundRow<Received>[] {
    const hasLostItsRow =
      !has(rows, kept?.digest) && before.some(({ file, digest }) => digest === kept?.digest && this.files.has(file));
    const fresh = rows.filter((row) => {
      if (has(before, row.digest) || row.digest === kept?.digest) return false;
      const isBackFromTheArchive = !this.last.files.has(row.file) && kept?.replaced?.includes(markOf(row)) === true;
      const isOld = isBackFromTheArchive || (!hasLostItsRow && versionOf(row.arrival) < (kept?.stated ?? 0));
      if (isOld) this.revisions.changes.push(changeTo(row.arrival, 'replaced-before'));
      return !isOld;
    });
    const candidates = fresh.length === 0 && hasLostItsRow ? rows : fresh;
    const highest = Math.max(...candidates.map(({ arrival }) => versionOf(arrival)));
    return candidates.filter(({ arrival }) => versionOf(arrival) === highest);
  }

  /** A new opening row with no id takes the place of one like it that no file has any more. */
  private replaceOpening(input: Received): void {
    if (input.kind !== 'openings' || input.record.id !== undefined || this.last.files.size === 0) return;
    const alike = [...this.table.entries([input.record.fundId, input.kind, openingFamily(input.record)])];
    const old = alike.find(({ key, value }) => !this.records.has(JSON.stringify(key)) && standingOf(value()));
    if (!old) return;
    this.succeeded.add(JSON.stringify(old.key));
    this.revisions.cancel(old.key as RecordKey, input);
  }
}
