import type { Finding } from '../../core/model/records';
import { byUrgency } from '../../engine/summaries/held-day';
import { badge, type Content, h, type Html, quiet } from './html';
import { moneyText } from './prices';
import { type Column, listing, ROWS_A_PAGE } from './tables';

function whatWasFound({ message, by, approvedBy, reason }: Finding): Content {
  return by === undefined ? message : h`${message} <b>Decided by ${by}, approved by ${approvedBy}: ${reason}</b>`;
}

/** On a day that has been struck, a hold is over. */
export function findingsSection(findings: readonly Finding[], isStruck: boolean, whenEmpty: string): Content {
  const stateOf = ({ severity, code }: Finding): Html => {
    if (code === 'approved-hold') return badge('warning', 'Approved');
    if (severity === 'warning') return badge('warning', 'Warning');
    return isStruck ? badge('fine', 'Hold, ended') : badge('hold', 'Hold');
  };
  const currency = findings.find(({ atStake }) => atStake)?.currency;
  const columns: Column<Finding>[] = [
    ['State', stateOf],
    ['Code', ({ code }) => code],
    ['About', ({ ref }) => ref],
    ['Message', whatWasFound, 'why'],
    ['At stake', ({ atStake }) => moneyText(atStake, currency ?? ''), 'n'],
  ];
  const more = findings.length - ROWS_A_PAGE;
  return [
    h`<div class="needs">${listing('Findings', columns, byUrgency(findings).slice(0, ROWS_A_PAGE), { whenEmpty })}</div>`,
    more > 0 && quiet(`${more} more, with less at stake, are in the output findings.`),
  ];
}
