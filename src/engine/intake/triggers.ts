import { daysBetween } from '../../core/basics/days';
import { localTime } from '../../core/basics/time-zones';
import { refusalOf, type Fault, type Refusal } from '../../core/model/refusals';
import { termsOn } from '../../core/model/terms';
import type { FundState } from '../state/fund-state';
import { idName, UNKNOWN_ID } from '../state/ids';
import { compareVersion } from '../state/versions';
import type { Policy, TriggerArrival } from './arrivals';
import { isStruck } from './pending';

/** How far past a fund's last day a trigger may reach: over ten years, but not a mistyped century. */
const MOST_DAYS_AHEAD = 4000;

function faultInTrigger(
  state: FundState,
  { record: { date }, at }: TriggerArrival,
  { allowFuture }: Policy,
): Fault | undefined {
  const { history, progress } = state;
  const { timeZone } = termsOn(history, date);
  if (at !== undefined && !allowFuture && date > localTime(at, timeZone).day)
    return {
      code: 'too-early',
      message: `${date} had not begun in ${timeZone} when the trigger came. Send it again then.`,
    };
  const rows = progress.lastStruck ? [] : [...(state.get('openingRows')?.values() ?? [])];
  const last = progress.lastStruck ?? rows.find(({ record }) => record)?.record?.date ?? history[0]?.from ?? date;
  if (daysBetween(last, date) <= MOST_DAYS_AHEAD) return undefined;
  return { code: 'invalid', message: `date ${date} is over ${MOST_DAYS_AHEAD} days after the fund's last, ${last}.` };
}

/** Adds a trigger to those that wait for their answer, in the place of its last version. */
export function takeTrigger(state: FundState, arrival: TriggerArrival, policy: Policy): Refusal | undefined {
  const { record: trigger, where } = arrival;
  const refusal = (fault: Fault): Refusal => refusalOf('triggers', { ...trigger, fundId: state.fundId }, fault, where);
  const name = idName('triggers', trigger.id);
  const comparison = compareVersion((state.get('ids', name) ?? UNKNOWN_ID)[2], trigger);
  if (comparison.is === 'duplicate') return undefined;
  const fault = comparison.is === 'conflict' ? undefined : faultInTrigger(state, arrival, policy);
  if (fault) return refusal(fault);
  state.set('ids', name, [trigger.date, false, comparison.versions]);
  if (comparison.is === 'conflict') return refusal(comparison.fault);
  if (comparison.is === 'superseded') return undefined;
  const pending = state.editPending();
  if (!trigger.cancelled && !isStruck(state, trigger.date)) pending.awaitsPrices = false;
  const place = pending.triggers.findIndex(({ id }) => id === trigger.id);
  pending.triggers = pending.triggers.toSpliced(
    place < 0 ? pending.triggers.length : place,
    1,
    ...(trigger.cancelled ? [] : [trigger]),
  );
  return undefined;
}
