/** The records that a day is the first to use. Some warnings are given for those only, and so only once. */
import { ALWAYS, type Day, daysAfter } from '../../core/basics/days';
import type { Close } from '../../core/ledger/close';
import { instrumentOn, type MarketDay } from '../../core/market/market';
import type { Input, InputKind } from '../../core/model/events';
import type { DayFacts } from '../../core/model/fund';
import type { Inputs, Instrument } from '../../core/model/records';
import { nameOf } from '../../core/model/refusals';
import type { FundState } from '../state/fund-state';
import { type LateFact, recordKey } from '../state/sections';

export function inputsOf<K extends InputKind>(kind: K, records: readonly Inputs[K][]): Input[] {
  return records.map((record) => ({ kind, record }) as Input);
}

export const inputsIn = (facts: DayFacts): Input[] =>
  (['trades', 'cash', 'fee-accruals', 'decisions'] as const).flatMap((kind) => inputsOf(kind, facts[kind]));

/** The fund's terms and corporate actions that start since the last close, and the terms of what is new to the fund. */
export async function newReferenceData(
  state: FundState,
  close: Close,
  traded: readonly string[],
  marketDay: MarketDay,
): Promise<Input[]> {
  const { market, fund, day } = marketDay;
  const { date: since, positions } = close.portfolio;
  const startsNow = ({ from = ALWAYS }: { from?: Day }): boolean => since < from && from <= day;
  const actions = daysAfter(since, day).flatMap((date) =>
    market.actionsOn(date, fund.id).filter(({ instrumentId }) => positions.has(instrumentId)),
  );
  const received = actions.flatMap(({ newInstrumentId }) =>
    newInstrumentId === undefined ? [] : market.idOf(newInstrumentId),
  );
  const added = new Set([...traded, ...received].filter((id) => !positions.has(id)));
  await state.fetch('holdingPeriods', added);
  const instruments: Instrument[] = [];
  for (const id of [...positions.keys(), ...added]) {
    const terms = instrumentOn(market, id, day);
    const isNew = added.has(id) ? !state.get('holdingPeriods', id) : !close.marks;
    if (terms && (isNew || startsNow(terms))) instruments.push(terms);
  }
  return [
    ...inputsOf('funds', fund.history.filter(startsNow)),
    ...inputsOf('instruments', instruments),
    ...inputsOf('corporate-actions', actions),
  ];
}

/** The records behind the late facts. `days` are the struck days that they touch. */
export function lateRecords(
  late: readonly LateFact[],
  days: readonly DayFacts[],
  { market, fund, day }: MarketDay,
): Input[] {
  const keys = new Set(late.map(({ kind, ref }) => recordKey(kind, ref)));
  const own = days.flatMap(inputsIn).filter(({ kind, record }) => keys.has(recordKey(kind, nameOf(kind, record))));
  const ofReference = late.flatMap(({ kind, ref, date }) => {
    if (kind === 'funds')
      return inputsOf(
        kind,
        fund.history.filter(({ from }) => from === date),
      );
    if (kind === 'corporate-actions')
      return inputsOf(
        kind,
        market.actionsOn(date, fund.id).filter(({ id }) => id === ref),
      );
    const terms = kind === 'instruments' ? instrumentOn(market, ref, day) : undefined;
    return terms ? inputsOf('instruments', [terms]) : [];
  });
  return [...own, ...ofReference];
}
