/** Draws up the compensation plan for the days that have been restated, and publishes it. */
import type { Day } from '../../core/basics/days';
import { filtered, joined, type List } from '../../core/basics/lists';
import { owingUnits } from '../../core/corrections/claims';
import {
  type CompensationPlan,
  compensationsOf,
  nettedAndWaived,
  planFoundOn,
  planStatusOf,
} from '../../core/corrections/plan';
import { splitsAmong } from '../../core/ledger/class-actions';
import type { MarketDay } from '../../core/market/market';
import { finding, type RuleFinding } from '../../core/model/findings';
import type { FundDay } from '../../core/model/fund';
import type { Compensation, PlanStatus } from '../../core/model/records';
import type { MarketAccess } from '../market/access';
import { registerOf } from '../state/accounts';
import type { FundState } from '../state/fund-state';
import type { Restated } from './restating';

const PLANS_LISTED = 200;

const haveSamePrices = (a: CompensationPlan['days'], b: CompensationPlan['days']): boolean =>
  JSON.stringify([...a]) === JSON.stringify([...b]);

/** What the open plan has for the days before those that were restated, and then what those give. */
function contentsAfter(
  open: CompensationPlan | undefined,
  { touched, days, claims }: Restated,
): Pick<CompensationPlan, 'days' | 'claims'> {
  return {
    days: new Map([...[...(open?.days ?? [])].filter(([day]) => day < touched), ...days]),
    claims: joined(
      filtered(open?.claims ?? [], ({ date }) => date < touched),
      claims,
    ),
  };
}

function filePlan(state: FundState, plan: CompensationPlan | undefined): void {
  state.set('plan', '', plan);
  state.update('errors', { planFrom: [...(plan?.days.keys() ?? [])][0] });
}

export const openPlan = async (state: FundState): Promise<CompensationPlan | undefined> =>
  state.errors.planFrom === undefined ? undefined : state.load('plan');

/** After late records. If no material price has changed, the open plan stays. */
export async function replan(state: FundState, restated: Restated, today: Day): Promise<RuleFinding[]> {
  const open = await openPlan(state);
  const contents = contentsAfter(open, restated);
  if (contents.days.size > 0) {
    if (!open || !haveSamePrices(open.days, contents.days)) filePlan(state, planFoundOn(today, contents));
    return [];
  }
  if (!open) return [];
  filePlan(state, undefined);
  const message = `The compensation plan of ${open.foundOn} is withdrawn: no error is material any more.`;
  return [finding('restatement-withdrawn', 'plan', message)];
}

/** After days that were struck while the plan was open. It is found again only if orders have joined it. */
export function extendPlan(state: FundState, open: CompensationPlan, restated: Restated, today: Day): void {
  const { days, claims } = contentsAfter(open, restated);
  filePlan(state, claims.length > open.claims.length ? { ...open, days, claims, foundOn: today } : { ...open, days });
}

/** The rows of a plan that was found today. Called once a day: before the plan is accepted, or else after the dealing. */
export async function publishPlan(
  state: FundState,
  access: MarketAccess,
  today: MarketDay,
): Promise<List<Compensation>> {
  const found = await openPlan(state);
  if (found?.foundOn !== today.day) return [];
  const register = await registerOf(state, owingUnits(found.claims));
  const plan = await access.compute(() => nettedAndWaived(found, register, splitsAmong(state.unitChanges), today));
  filePlan(state, plan);
  return compensationsOf(plan, today);
}

/** The steps that the day's plans have taken, given the one that was open before it and the one that it accepted. */
export async function planSteps(
  state: FundState,
  before: CompensationPlan | undefined,
  accepted: CompensationPlan | undefined,
  today: FundDay,
): Promise<PlanStatus[]> {
  const latest = accepted ?? (await openPlan(state));
  const known = state.get('plans') ?? [];
  const steps: PlanStatus[] = [];
  if (before && before.foundOn !== latest?.foundOn)
    steps.push(planStatusOf(before, latest ? 'replaced' : 'withdrawn', today));
  if (accepted) steps.push(planStatusOf(accepted, 'accepted', today));
  else if (latest && !known.some(({ foundOn }) => foundOn === latest.foundOn))
    steps.push(planStatusOf(latest, 'open', today));
  if (steps.length === 0) return steps;
  const others = known.filter(({ foundOn }) => !steps.some((step) => step.foundOn === foundOn));
  state.set('plans', '', [...others, ...steps].slice(-PLANS_LISTED));
  return steps;
}
