import { getOrCreate } from '../../core/basics/collections';
import type { MarketSubject, Refusal } from '../../core/model/refusals';
import { recordKey } from '../state/sections';
import { digestOf } from '../state/versions';
import { isQuoteKind, type MarketKind } from './access';
import type { Stamp, Stamped } from './stamps';

const NONE: readonly never[] = [];

/** The records of the market that were refused. Of several that say the same of what they were, the last is kept. */
export class RefusalLog {
  /** By kind of record and instrument. Rates, and prices that name no instrument, are under an empty name. */
  private readonly byName = new Map<string, Map<string, Stamped<Refusal>>>();
  /** The same lists, by the kind and id of the terms and corporate actions in them. */
  private readonly byId = new Map<string, Set<Map<string, Stamped<Refusal>>>>();

  get isEmpty(): boolean {
    return this.byName.size === 0;
  }

  add(refusal: Refusal, stamp: Stamp): void {
    const { record, id, fundId, about = {} } = refusal;
    const list = getOrCreate(
      this.byName,
      recordKey(record, about.instrumentId ?? ''),
      () => new Map<string, Stamped<Refusal>>(),
    );
    list.set(digestOf({ id, fundId, about }), { record: refusal, stamp });
    const name = id ?? about.instrumentId;
    if (!isQuoteKind(record) && name !== undefined)
      getOrCreate(this.byId, recordKey(record, name), () => new Set<typeof list>()).add(list);
  }

  /**
   * A good record has come with this id, or with this instrument, for refusals that had no id. It does not replace one
   * of a higher version, nor one that says it is something `other`.
   */
  sentAgain(
    kind: 'instruments' | 'corporate-actions',
    name: string,
    version: number,
    isOther: (about: MarketSubject, fundId: string | undefined) => boolean = () => false,
  ): void {
    for (const list of this.byId.get(recordKey(kind, name)) ?? NONE) {
      for (const [key, { record: refusal }] of list) {
        const { id, about = {}, version: refused = 1 } = refusal;
        if ((id ?? about.instrumentId) === name && version >= refused && !isOther(about, refusal.fundId))
          list.delete(key);
      }
    }
  }

  remove({ record, id, fundId, about = {} }: Refusal): void {
    this.byName.get(recordKey(record, about.instrumentId ?? ''))?.delete(digestOf({ id, fundId, about }));
  }

  about(kind: MarketKind, name: string): readonly Stamped<Refusal>[] {
    const list = this.byName.get(recordKey(kind, name));
    return list ? [...list.values()] : NONE;
  }
}
