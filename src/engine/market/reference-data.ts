import { compareText } from '../../core/basics/collections';
import { ALWAYS, type Day } from '../../core/basics/days';
import { type Decimal, ONE } from '../../core/basics/decimal';
import { ACTION_ORDER } from '../../core/booking/corporate-actions';
import { eventId } from '../../core/model/events';
import type { CorporateAction, Instrument } from '../../core/model/records';
import { type Fault, type Refusal, refusalOf } from '../../core/model/refusals';
import { inForce, withEntry } from '../../core/model/terms';
import type { Received } from '../intake/arrivals';
import { changesHistory, compareVersion, digestOf, type Versions, versionsAgainst } from '../state/versions';
import { type MarketChange, type MarketUpdate, NO_CHANGE } from './access';
import { InstrumentNames } from './instrument-names';
import type { Keyed } from './quote-store';
import { RefusalLog } from './refusal-log';
import type { Stamp } from './stamps';

const NONE: readonly never[] = [];

const inBookingOrder = (a: CorporateAction, b: CorporateAction): number =>
  compareText(a.exDate, b.exDate) ||
  ACTION_ORDER.indexOf(a.kind) - ACTION_ORDER.indexOf(b.kind) ||
  compareText(a.id, b.id);

/** A fund's own action is kept apart from the one for all funds that has its id. */
const identityOf = ({ fundId, id }: Pick<CorporateAction, 'fundId' | 'id'>): string => eventId(fundId, id);

const changeOf = ({ id, instrumentId, exDate, kind }: CorporateAction, fundId: string | undefined): MarketChange => ({
  fundId,
  isLasting: kind === 'default',
  kind: 'corporate-actions',
  ref: id,
  subject: instrumentId,
  date: exDate,
});

function givesTheSame(a: CorporateAction, b: CorporateAction): boolean {
  const cashOf = ({ amount, currency, taxPct, payDate }: CorporateAction): string =>
    amount ? digestOf({ amount, currency, taxPct, payDate }) : '';
  const crossed = (one: CorporateAction, other: CorporateAction): Decimal =>
    (one.newUnits ?? ONE).times(other.oldUnits ?? ONE);
  return crossed(a, b).eq(crossed(b, a)) && cashOf(a) === cashOf(b);
}

/** Instruments' terms, corporate actions, and the market's refusals: few enough for every process to hold them all. */
export class ReferenceData {
  readonly names = new InstrumentNames();
  readonly refusals = new RefusalLog();
  private readonly actions = new Map<string, { latest: CorporateAction; versions: Versions }>();
  private readonly byName = new Map<string, readonly CorporateAction[]>();
  /** By issuer: the instruments that have ever named its group, in the order of their ids. */
  private readonly grouped = new Map<string, readonly string[]>();
  private readonly byDate = new Map<Day, readonly CorporateAction[]>();

  constructor(private readonly terms: Keyed<readonly Instrument[]> = new Map()) {}

  readonly termsOf = (id: string): readonly Instrument[] => this.terms.get(id) ?? NONE;

  /** Those under its ISIN too. */
  readonly actionsOf = (id: string, fundId: string | undefined): readonly CorporateAction[] => {
    const aliases = this.names.aliasesOf(id);
    if (aliases.length === 0) return this.forFund(this.actionsNamed(id), fundId);
    const all = [id, ...aliases].flatMap((name) => this.actionsNamed(name));
    return this.forFund(all, fundId).map(this.underItsId).sort(inBookingOrder);
  };

  readonly actionsOn = (day: Day, fundId: string): readonly CorporateAction[] =>
    this.forFund(this.byDate.get(day) ?? NONE, fundId).map(this.underItsId);

  readonly groupOf = (issuer: string, day: Day): string | undefined => {
    for (const id of this.grouped.get(issuer) ?? NONE) {
      const terms = inForce(this.termsOf(id), day);
      if (terms?.issuerGroup !== undefined && (terms.issuer ?? id) === issuer) return terms.issuerGroup;
    }
    return undefined;
  };

  actionsNamed(name: string): readonly CorporateAction[] {
    return this.byName.get(name) ?? NONE;
  }

  add(input: Received<'instruments' | 'corporate-actions'>, stamp: Stamp): MarketUpdate {
    return input.kind === 'instruments' ? this.addInstrument(input.record) : this.addAction(input, stamp);
  }

  addRefusal(refusal: Refusal, stamp: Stamp): void {
    this.refusals.add(refusal, stamp);
    const name = refusal.about?.instrumentId;
    if (name !== undefined) this.names.use(name);
  }

  private forFund(actions: readonly CorporateAction[], fundId: string | undefined): readonly CorporateAction[] {
    const isReplaced = (id: string): boolean =>
      fundId !== undefined && this.actions.get(identityOf({ fundId, id }))?.latest.cancelled === false;
    return actions.length === 0
      ? actions
      : actions.filter((action) => (action.fundId === undefined ? !isReplaced(action.id) : action.fundId === fundId));
  }

  private readonly underItsId = (action: CorporateAction): CorporateAction => {
    const instrumentId = this.names.idOf(action.instrumentId);
    return instrumentId === action.instrumentId ? action : { ...action, instrumentId };
  };

  private addInstrument(instrument: Instrument): MarketUpdate {
    const { id, from = ALWAYS } = instrument;
    this.refusals.sentAgain('instruments', id, 1);
    const history = this.termsOf(id);
    const replaced = history.find((entry) => entry.from === instrument.from);
    if (!changesHistory(replaced, instrument)) return NO_CHANGE;
    const changed = withEntry(history, instrument);
    this.terms.set(id, changed);
    this.names.define(id, changed);
    const { issuer = id, issuerGroup } = instrument;
    if (issuerGroup !== undefined)
      this.grouped.set(issuer, [...new Set([...(this.grouped.get(issuer) ?? NONE), id])].sort());
    return { changes: [{ kind: 'instruments', ref: id, subject: id, date: from }] };
  }

  private addAction({ record: action, where }: Received<'corporate-actions'>, stamp: Stamp): MarketUpdate {
    const refuse = (fault: Fault, holds = true): MarketUpdate => {
      const refusal = refusalOf('corporate-actions', action, fault, where);
      if (holds) this.addRefusal(refusal, stamp);
      return { changes: [], refusal };
    };
    const { id, fundId } = action;
    const known = this.actions.get(identityOf(action));
    const comparison = compareVersion(versionsAgainst(known?.versions ?? [], known?.latest, action), action);
    if (comparison.is === 'duplicate') return NO_CHANGE;
    const { versions } = comparison;
    if (known && comparison.is !== 'newest') {
      this.actions.set(identityOf(action), { ...known, versions });
      return comparison.is === 'conflict' ? refuse(comparison.fault) : NO_CHANGE;
    }
    const twin = this.splitBeside(action);
    if (twin) {
      const message = `${twin.instrumentId} already has split ${twin.id} on ${twin.exDate}. Amend that one if it is wrong, or else cancel this one.`;
      return refuse({ code: 'conflict', message }, !givesTheSame(twin, action));
    }
    this.refusals.sentAgain('corporate-actions', id, action.version, (_, refused) => refused !== fundId);
    this.refusals.sentAgain(
      'corporate-actions',
      action.instrumentId,
      action.version,
      ({ date = action.exDate, kind = action.kind }) => date !== action.exDate || kind !== action.kind,
    );
    this.actions.set(identityOf(action), { latest: action, versions });
    this.names.use(action.instrumentId);
    if (known) this.refile(known.latest, []);
    this.refile(action, action.cancelled ? [] : [action]);
    const replaced = fundId === undefined ? undefined : this.actions.get(identityOf({ id }))?.latest;
    return {
      changes: [known?.latest, action, replaced].flatMap((changed) =>
        changed && !changed.cancelled ? [changeOf(changed, fundId)] : [],
      ),
    };
  }

  /** Another split of the same instrument on the same ex-date. */
  private splitBeside({
    id,
    kind,
    instrumentId,
    exDate,
    cancelled,
    fundId,
  }: CorporateAction): CorporateAction | undefined {
    if (kind !== 'split' || cancelled) return undefined;
    const actions = this.actionsOf(this.names.idOf(instrumentId), fundId);
    return actions.find((other) => other.kind === 'split' && other.exDate === exDate && other.id !== id);
  }

  private refile({ id, fundId, instrumentId, exDate }: CorporateAction, instead: CorporateAction[]): void {
    const refiled = (list: readonly CorporateAction[] = NONE): CorporateAction[] =>
      [...list.filter((other) => other.id !== id || other.fundId !== fundId), ...instead].sort(inBookingOrder);
    this.byName.set(instrumentId, refiled(this.byName.get(instrumentId)));
    this.byDate.set(exDate, refiled(this.byDate.get(exDate)));
  }
}
