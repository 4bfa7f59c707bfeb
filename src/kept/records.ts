/** Each record of a kept book, as the engine was last told it. This turns changes of rows into versions. */
import { ALWAYS, type Day } from '../core/basics/days';
import type { InputKind } from '../core/model/events';
import { fundOf, nameOf, type Refusal } from '../core/model/refusals';
import type { Arrival, Received, RefusedArrival } from '../engine/intake/arrivals';
import { isVoid } from '../engine/intake/void';
import { isMarketKind } from '../engine/market/access';
import { printField } from '../records/printing';
import { type Field, INPUT_KINDS, shapeOf } from '../records/schemas';
import { asVersion, type RecordKey, versionOf } from './identity';
import type { KeptRecord, Told } from './remembered';
import type { KeptTable } from './tables';

/** What a call did with a record that the book had before. */
export interface Change {
  readonly what: 'changed' | 'cancelled' | 'stays' | 'replaced-before';
  readonly record: InputKind;
  readonly fundId?: string;
  readonly id?: string;
  readonly where: string;
  readonly fields?: readonly { readonly field: string; readonly from: string; readonly to: string }[];
}

export function changeTo(input: Received, what: Change['what'], before?: Received): Change {
  const { kind, record, where } = input;
  const textOf = (field: Field, of: object): string =>
    field.type.is === 'list' || field.type.is === 'record'
      ? JSON.stringify((of as Record<string, unknown>)[field.name] ?? '')
      : printField(field, of);
  const fields = before
    ? shapeOf(kind).fields.map((field) => ({
        field: field.name,
        from: textOf(field, before.record),
        to: textOf(field, record),
      }))
    : undefined;
  const id = kind === 'rates' ? `${input.record.base}/${input.record.quote ?? ''}` : nameOf(kind, record);
  return {
    what,
    record: kind,
    fundId: fundOf(kind, record),
    id,
    where,
    fields: fields?.filter(({ field, from, to }) => from !== to && field !== 'version'),
  };
}

/** What the engine has of it, if anything. */
export function standingOf(kept: KeptRecord | undefined): (Told & { arrival: Received }) | undefined {
  const told = kept?.refused ? kept.refused.standing : kept;
  return told && told.digest !== '' && told.arrival.kind !== 'refusal' ? { ...told, arrival: told.arrival } : undefined;
}

/** The engine judges these afresh each time, since other records decide whether they are good. */
export const isJudgedAgain = ({ record, code }: Refusal): boolean =>
  code === 'unknown-class' || record === 'funds' || record === 'corporate-actions';

/** Changes the kept records, and gathers what the engine must be told for it. */
export class Revisions {
  readonly changes: Change[] = [];
  readonly added = new Map<InputKind, number>();
  private readonly withdrawals: RefusedArrival[] = [];
  private readonly told: [RecordKey, Arrival][] = [];
  /** What stood before this call, of the records that it has revised. */
  private readonly before = new Map<string, Told>();
  /** Funds that have a record and no struck day. */
  private readonly unstruck: Set<string>;

  /** `lastStruck` is by fund, with the latest of all under the empty name. */
  constructor(
    private readonly table: KeptTable<KeptRecord>,
    private readonly lastStruck: ReadonlyMap<string, Day>,
    unstruck: readonly string[],
  ) {
    this.unstruck = new Set(unstruck);
  }

  get(key: RecordKey): KeptRecord | undefined {
    return this.table.get(...key);
  }

  /** The next version of a record, or its first. `replaces` marks the row that it takes the place of. */
  take(key: RecordKey, arrival: Received, digest: string, replaces: readonly string[] = []): void {
    const kept = this.get(key);
    const standing = standingOf(kept);
    if (kept?.refused) this.withdraw(kept.refused.refusal);
    if (kept && standing?.digest === digest) {
      this.table.set(key, { ...kept, ...standing, refused: undefined });
      return;
    }
    const stated = versionOf(arrival);
    const version = Math.max(stated, (kept?.version ?? 0) + 1);
    const cameAfter = standing && kept ? kept.cameAfter : (this.lastStruck.get(key[0]) ?? ALWAYS);
    const replaced = kept && [...(kept.replaced ?? []), ...replaces];
    const next = {
      arrival: version === stated ? arrival : asVersion(arrival, version),
      digest,
      stated,
      version,
      cameAfter,
      replaced,
    };
    this.tell(key, next, standing);
    if (standing) this.changes.push(changeTo(arrival, 'changed', standing.arrival));
    else this.added.set(arrival.kind, (this.added.get(arrival.kind) ?? 0) + 1);
  }

  /** Its row is gone. `successor` is the row that takes its place under another identity. */
  cancel(key: RecordKey, successor?: Received): void {
    const kept = this.get(key);
    const standing = standingOf(kept);
    if (!kept) return;
    if (kept.refused) this.withdraw(kept.refused.refusal);
    if (!standing) {
      this.table.set(key, { ...kept, digest: '', refused: undefined });
      return;
    }
    const version = kept.version + 1;
    const arrival = asVersion(standing.arrival, version, { cancelled: true });
    this.tell(key, { ...kept, arrival, digest: '', version, refused: undefined }, standing);
    this.changes.push(successor ? changeTo(successor, 'changed', standing.arrival) : changeTo(arrival, 'cancelled'));
    if (successor) this.added.set(successor.kind, (this.added.get(successor.kind) ?? 0) - 1);
  }

  /** Tells the engine once more of a record that it refused. */
  offerAgain(key: RecordKey, kept: KeptRecord): void {
    this.tell(key, { ...kept, refused: undefined }, kept.refused?.standing);
  }

  /** A row that could not be read as a record. */
  refuse(key: RecordKey, arrival: RefusedArrival, digest: string): void {
    if (this.get(key)?.digest !== digest) this.tell(key, { arrival, digest, stated: 1, version: 1, cameAfter: ALWAYS });
  }

  /** Such a row has been put right, or taken out. */
  endRefusal(key: RecordKey): void {
    const { arrival } = this.get(key) ?? {};
    if (arrival?.kind === 'refusal') this.withdraw(arrival.refusal);
    this.table.set(key, undefined);
  }

  /**
   * All that the engine is to be told, in the order in which it must hear it. A fund with no struck day starts afresh
   * with every call, from all its records, so that anything in them can still be put right. After a void, a fund is
   * told again of the opening rows that are in its files.
   */
  arrivals(): Arrival[] {
    const isAfresh = (fundId = ''): boolean => this.unstruck.has(fundId);
    const afresh = [...this.unstruck].flatMap((fundId) =>
      [...this.table.values([fundId, ''])].flatMap(({ arrival, digest }) => (digest === '' ? [] : arrival)),
    );
    const voided = new Set(
      this.told.flatMap(([[fundId], arrival]) => (isVoid(arrival) && !isAfresh(fundId) ? fundId : [])),
    );
    const isSentAgain = ([fundId, kind]: RecordKey): boolean =>
      isAfresh(fundId) || (voided.has(fundId) && kind === 'openings');
    const again = [...voided].flatMap((fundId) =>
      [...this.table.values([fundId, 'openings', ''])].map(({ arrival }) => arrival),
    );
    const arrivals = [...this.told.flatMap(([key, arrival]) => (isSentAgain(key) ? [] : arrival)), ...afresh, ...again];
    const place = (arrival: Arrival): number =>
      arrival.kind === 'refusal' ? INPUT_KINDS.length : isVoid(arrival) ? -1 : INPUT_KINDS.indexOf(arrival.kind);
    const withdrawals = this.withdrawals.filter(
      ({ refusal }) => isMarketKind(refusal.record) || !isAfresh(refusal.fundId),
    );
    return [...withdrawals, ...arrivals.sort((a, b) => place(a) - place(b))];
  }

  get unstruckFunds(): string[] {
    return [...this.unstruck];
  }

  /** Notes that the engine refused the record under this key. */
  noteRefusal(key: RecordKey, refusal: Refusal): void {
    const kept = this.get(key);
    // A record of an unknown class has already taken the place of its last version.
    const standing = refusal.code === 'unknown-class' ? undefined : this.before.get(key.join());
    if (kept && !kept.refused) this.table.set(key, { ...kept, refused: { refusal, standing } });
  }

  /** The keys of the records that this call has changed or cancelled. */
  get revised(): [RecordKey, Arrival][] {
    return this.told.filter(([key]) => this.before.has(key.join()));
  }

  private tell(key: RecordKey, next: KeptRecord, standing?: Told): void {
    const [fundId] = key;
    this.table.set(key, next);
    this.told.push([key, next.arrival]);
    if (standing)
      this.before.set(key.join(), { arrival: standing.arrival, digest: standing.digest, stated: standing.stated });
    if (fundId !== '' && !this.lastStruck.has(fundId)) this.unstruck.add(fundId);
  }

  private withdraw(refusal: Refusal): void {
    this.withdrawals.push({ kind: 'refusal', refusal, isWithdrawn: true });
  }
}
