/** The investment limits: how much of each is used, and how that has gone over time. */

import { groupBy } from '../../core/basics/collections';
import { ALWAYS } from '../../core/basics/days';
import { type Decimal, ZERO } from '../../core/basics/decimal';
import type { LimitCheck } from '../../core/model/records';
import { figure, signed } from '../figures';
import { bar, chart, charts } from './charts';
import { type FundContext, fundFrame, spanOf } from './frame';
import { badge, type Html, type Page, quiet, section } from './html';
import { moneyText } from './prices';
import { type Column, ROWS_A_PAGE, table } from './tables';

const TONES = { ok: 'fine', near: 'warning', breach: 'hold' } as const;

const boundOf = ({ minPct, maxPct }: LimitCheck): Decimal => maxPct ?? minPct ?? ZERO;
const inWords = (check: LimitCheck): string => `at ${check.maxPct ? 'most' : 'least'} ${figure(boundOf(check))}%`;

const COLUMNS: readonly Column<LimitCheck>[] = [
  ['Limit', ({ limit }) => limit],
  [
    'State',
    ({ status, cause }) =>
      badge(TONES[status], status === 'breach' ? `Breach, ${cause ?? ''}` : status === 'near' ? 'Near' : 'Within'),
  ],
  ['Used', ({ pct }) => `${figure(pct.toDP(2), 2)}%`, 'n'],
  ['Allowed', inWords, 'n'],
  [
    'Headroom, points',
    (check) =>
      signed(
        figure(
          boundOf(check)
            .minus(check.pct)
            .times(check.maxPct ? 1 : -1)
            .toDP(2),
          2,
        ),
      ),
    'n',
  ],
  ['Of the limit', ({ pct, maxPct, status }) => maxPct && !maxPct.isZero() && bar(pct.div(maxPct), TONES[status])],
  ['For', ({ ref }) => ref],
  ['Value', ({ value, currency }) => moneyText(value, currency), 'n'],
  ['Since', ({ since }) => since],
  ['Article', ({ article }) => article],
];

export const limitsTable = (checks: readonly LimitCheck[]): Html =>
  table(
    'Limits',
    COLUMNS,
    (['breach', 'near', 'ok'] as const)
      .flatMap((wanted) => checks.filter(({ status }) => status === wanted))
      .slice(0, ROWS_A_PAGE),
  );

export async function limitsPage(fund: FundContext): Promise<Page> {
  const { days, choice } = await spanOf(fund);
  const date = days.at(-1)?.date ?? ALWAYS;
  const checks = days.length > 0 ? await fund.published.read('limit-checks', fund.status.fundId, date) : [];
  if (checks.length === 0)
    return fundFrame(fund, 'limits', choice, quiet('No limit was tested. The terms choose them, with limits.'));
  const overTime = [...groupBy(checks, ({ limit }) => limit)].flatMap(([name, [check]]) => {
    const points = days.flatMap((day) =>
      [day.limits?.get(name) ?? []].flat().map((value) => ({ date: day.date, value })),
    );
    return check && points.some(({ value }) => !value.isZero())
      ? chart(`${name}, ${inWords(check)}`, points, 'line', boundOf(check))
      : [];
  });
  return fundFrame(
    fund,
    'limits',
    choice,
    section(`On ${date}`, limitsTable(checks)),
    section(
      'Over time',
      quiet(
        'Each line is the use that comes nearest to its limit, in percent. The headroom is the gap to the dashed line.',
      ),
      charts(overTime),
    ),
  );
}
