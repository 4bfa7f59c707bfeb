import { ALWAYS } from '../../core/basics/days';
import { HUNDRED, ONE, ZERO } from '../../core/basics/decimal';
import { changeOf, classIn } from '../history';
import { figuresGrid, figuresOn } from '../performance/figures';
import { chart, charts } from './charts';
import { type FundContext, fundFrame, orWhyNot, spanOf } from './frame';
import { type Page, quiet, section } from './html';
import { gridTable } from './tables';

/** The published figures as of the last day struck, and what 100 put into each class has become. */
export async function returnsPage(fund: FundContext): Promise<Page> {
  const {
    published,
    status: { fundId, lastStruck = ALWAYS },
  } = fund;
  const { days, choice } = await spanOf(fund);
  const growth = (days.at(-1)?.classes ?? []).map(({ classId, currency }) => {
    let value = HUNDRED;
    const points = days.flatMap((day, index) => {
      const own = classIn(day, classId);
      value = value.times(ONE.plus((own && changeOf(own, days[index - 1])) ?? ZERO)).toSD(12);
      return own ? { date: day.date, value: value.toDP(2) } : [];
    });
    return chart(`${currency} 100 in class ${classId}, with distributions put back`, points, 'line');
  });
  const figures = await orWhyNot(async () =>
    gridTable('Published figures', figuresGrid(await figuresOn(published, fundId, lastStruck))),
  );
  return fundFrame(
    fund,
    'returns',
    section(
      `On ${lastStruck}`,
      figures,
      quiet(
        "Returns are of the published prices, and not annualised. The risk classes are this date's: a published one changes only after four months.",
      ),
    ),
    choice,
    charts(growth),
  );
}
