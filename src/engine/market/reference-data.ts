import { compareText } from '../../core/basics/collections';
import { ALWAYS, type Day } from '../../core/basics/days';
import { ACTION_ORDER } from '../../core/booking/corporate-actions';
import type { Input } from '../../core/model/events';
import type { CorporateAction, Instrument } from '../../core/model/records';
import { withEntry } from '../../core/model/terms';
import { compareVersion, digestOf, type Versions } from '../state/versions';
import { NO_CHANGE, type MarketChange, type MarketUpdate } from './access';

const NONE: readonly never[] = [];

const inBookingOrder = (a: CorporateAction, b: CorporateAction): number =>
  compareText(a.exDate, b.exDate) ||
  ACTION_ORDER.indexOf(a.kind) - ACTION_ORDER.indexOf(b.kind) ||
  compareText(a.id, b.id);

const changeOf = ({ id, instrumentId, exDate }: CorporateAction): MarketChange => ({
  kind: 'corporate-actions',
  ref: id,
  subject: instrumentId,
  date: exDate,
});

/** Instruments' terms and corporate actions: few enough for every process to hold them all. */
export class ReferenceData {
  private readonly terms = new Map<string, readonly Instrument[]>();
  private readonly actions = new Map<string, { live?: CorporateAction; versions: Versions }>();
  private readonly byInstrument = new Map<string, readonly CorporateAction[]>();
  private readonly byDate = new Map<Day, readonly CorporateAction[]>();

  readonly termsOf = (id: string): readonly Instrument[] => this.terms.get(id) ?? NONE;
  readonly actionsOf = (id: string): readonly CorporateAction[] => this.byInstrument.get(id) ?? NONE;
  readonly actionsOn = (day: Day): readonly CorporateAction[] => this.byDate.get(day) ?? NONE;

  add({ kind, record }: Input<'instruments' | 'corporate-actions'>): MarketUpdate {
    return kind === 'instruments' ? this.addInstrument(record) : this.addAction(record);
  }

  private addInstrument(instrument: Instrument): MarketUpdate {
    const { id, from = ALWAYS } = instrument;
    const history = this.termsOf(id);
    const replaced = history.find((entry) => entry.from === instrument.from);
    if (replaced && digestOf(replaced) === digestOf(instrument)) return NO_CHANGE;
    this.terms.set(id, withEntry(history, instrument));
    return { changes: [{ kind: 'instruments', ref: id, subject: id, date: from }] };
  }

  private addAction(action: CorporateAction): MarketUpdate {
    const known = this.actions.get(action.id) ?? { versions: [] };
    const comparison = compareVersion(known.versions, action);
    if (comparison.is === 'duplicate') return NO_CHANGE;
    if (comparison.is !== 'newest') {
      this.actions.set(action.id, { ...known, versions: comparison.versions });
      return { changes: [], fault: comparison.is === 'conflict' ? comparison.fault : undefined };
    }
    const live = action.cancelled ? undefined : action;
    const twin =
      live?.kind === 'split' &&
      this.actionsOf(live.instrumentId).find(
        ({ id, kind, exDate }) => kind === 'split' && exDate === live.exDate && id !== live.id,
      );
    if (twin) {
      const message = `${twin.instrumentId} already has split ${twin.id} on ${twin.exDate}. Amend that one, if it is wrong.`;
      return { changes: [], fault: { code: 'conflict', message } };
    }
    this.actions.set(action.id, { live, versions: comparison.versions });
    if (known.live) this.refile(known.live, []);
    if (live) this.refile(live, [live]);
    return { changes: [known.live, live].flatMap((changed) => (changed ? [changeOf(changed)] : [])) };
  }

  private refile({ id, instrumentId, exDate }: CorporateAction, instead: CorporateAction[]): void {
    const refiled = (list: readonly CorporateAction[]): CorporateAction[] =>
      [...list.filter((other) => other.id !== id), ...instead].sort(inBookingOrder);
    this.byInstrument.set(instrumentId, refiled(this.actionsOf(instrumentId)));
    this.byDate.set(exDate, refiled(this.actionsOn(exDate)));
  }
}
