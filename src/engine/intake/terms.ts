import { ALWAYS } from '../../core/basics/days';
import { refusalOf, type Refusal } from '../../core/model/refusals';
import { withEntry } from '../../core/model/terms';
import { contradiction } from '../../core/validation/terms';
import type { FundState } from '../state/fund-state';
import { changesHistory } from '../state/versions';
import type { Received } from './arrivals';
import { clearRefusal, isStruck, noteLate } from './pending';

/** Files a fund's terms, unless they change what cannot change. */
export function takeTerms(state: FundState, { record: terms, where }: Received<'funds'>): Refusal | undefined {
  const { history } = state;
  const replaced = history.find(({ from }) => from === terms.from);
  const others = state.progress.lastStruck
    ? history
    : state.get('voided')
      ? []
      : history.filter((entry) => entry !== replaced);
  const problem = terms.cancelled
    ? history.length === 1 && replaced && 'cancelled would leave the fund with no terms'
    : contradiction(terms, others);
  if (problem) return refusalOf('funds', terms, { code: 'invalid', message: `${problem}.` }, where);
  if (!changesHistory(replaced, terms)) return undefined;
  clearRefusal(state, 'funds', terms.id);
  state.set('terms', '', withEntry(history, terms));
  const date = terms.from ?? ALWAYS;
  if (isStruck(state, date)) noteLate(state, { kind: 'funds', ref: terms.id, date });
  return undefined;
}
