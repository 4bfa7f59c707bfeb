/** Draws up the compensation plan for the days that have been restated. */
import type { Decimal } from '../../core/basics/decimal';
import { compensationsOf, makePlan } from '../../core/corrections/plan';
import { NO_FEES, type Capital, type Fees } from '../../core/ledger/capital';
import type { MarketDay } from '../../core/market/market';
import { finding, withFindings, type WithFindings } from '../../core/model/findings';
import type { Compensation } from '../../core/model/records';
import type { MarketAccess } from '../market/access';
import type { FundState } from '../state/fund-state';
import type { Restated } from './restating';

function feesOwed(correct: Capital, real: Capital): Map<string, Fees> {
  return new Map(
    correct.classes.map(({ id, charged: due }) => {
      const paid = real.classes.find((state) => state.id === id)?.charged ?? NO_FEES;
      const owed = (fee: keyof Fees): Decimal => due[fee].minus(paid[fee]);
      return [id, { management: owed('management'), depositary: owed('depositary'), performance: owed('performance') }];
    }),
  );
}

/**
 * The new plan keeps what the open one had for earlier days. If no material price has changed, the open one stays.
 * Gives the rows to publish.
 */
export async function replan(
  state: FundState,
  access: MarketAccess,
  restated: Restated,
  real: Capital,
  today: MarketDay,
): Promise<WithFindings<Compensation[]>> {
  const { touched } = restated;
  const open = await state.load('plan');
  const days = new Map([...[...(open?.days ?? [])].filter(([day]) => day < touched), ...restated.days]);
  const claims = [...(open?.claims ?? []).filter(({ date }) => date < touched), ...restated.claims];
  const contents = { days, claims, feesOwed: feesOwed(restated.last.capital, real) };
  state.update('errors', { planFrom: [...days.keys()][0] });
  if (days.size === 0) {
    if (!open) return withFindings([]);
    state.set('plan', '', undefined);
    const message = `The compensation plan of ${open.foundOn} is withdrawn: no error is material any more.`;
    return withFindings([], [finding('restatement-withdrawn', 'plan', message)]);
  }
  if (open && JSON.stringify([...open.days]) === JSON.stringify([...days])) {
    state.set('plan', '', { ...open, feesOwed: contents.feesOwed });
    return withFindings([]);
  }
  const plan = await access.compute(() => makePlan(contents, today));
  state.set('plan', '', plan);
  return withFindings(compensationsOf(plan, today));
}
