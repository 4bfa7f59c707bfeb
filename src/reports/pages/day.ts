import { inChunks, required } from '../../core/basics/collections';
import { addDays } from '../../core/basics/days';
import { nextValuationDay } from '../../core/model/terms';
import type { DaySummary } from '../../engine/state/summaries';
import { largestLines, liabilities, sixSteps } from '../day-tables';
import { daysOf, wrongPrices } from '../history';
import { type DaySheet, daySheet } from '../struck-day';
import { dealingNotices, errorNotices } from './day-notices';
import { findingsSection } from './findings';
import { DAYS_TO_THE_LAST, type FundContext, fundFrame } from './frame';
import { type Content, direction, h, type Html, type Page, quiet, section, tiles } from './html';
import { limitsTable } from './limits';
import { linesSection } from './lines';
import { ordersOfTheDay } from './orders';
import { priceMovesTable } from './price-moves';
import { moneyText, priceTiles } from './prices';
import { filterBox, gridTable } from './tables';

/** More classes than this do not fit beside another table, and more than the second not across a sheet. */
const CLASSES = { beside: 2, across: 7 };

function stepsSection(sheet: DaySheet): Html {
  const cell = (text: string, column: number): Content =>
    column === 0 ? h`<span class="step">${text.charAt(0)}</span>${text.slice(3)}` : text;
  const isStrong = ([label = '']: readonly string[]): boolean => /Net asset|Unit price|NAV after/.test(label);
  const tables = Array.from(inChunks(sheet.prices, CLASSES.across), (prices, index) =>
    gridTable(
      `The six steps${index > 0 ? `, part ${index + 1}` : ''}`,
      sixSteps({ ...sheet, prices }, sheet.prices.length > 1),
      { cell, isStrong },
    ),
  );
  return section('The six steps', tables);
}

function movesSection(sheet: DaySheet, day: DaySummary, before: DaySummary | undefined): Html {
  if (sheet.moves.length === 0)
    return section('Why the price moved', quiet('There is no earlier price to compare with.'));
  const gains = largestLines(sheet);
  return section(
    'Why the price moved',
    Array.from(inChunks(sheet.moves, CLASSES.across), (moves) => priceMovesTable({ ...sheet, moves }, day, before)),
    gains.rows.length > 0 &&
      gridTable('Largest lines', gains, { cell: (text, column) => (column === 2 ? direction(text) : text) }),
  );
}

/** A day. Printed, it is the depositary's daily report. */
export async function dayPage(fund: FundContext): Promise<Page> {
  const { published, status, address, to } = fund;
  const sheet = await daySheet(published, status, address.date);
  const { terms, valuation, prices, findings } = sheet;
  const { fundId, date, revision, currency, triggerId } = valuation;
  const near = await daysOf(published, fundId, addDays(date, -DAYS_TO_THE_LAST), date);
  const day = required(near.at(-1), "the day's summary");
  const before = near.at(-2);
  const next = date === status.lastStruck ? status.holds[0]?.date : nextValuationDay(status.history, date);
  const breaches = (await published.read('limit-checks', fundId, date)).filter((check) => check.status !== 'ok');
  const isWrong = wrongPrices(day).length > 0 || day.classes.some(({ firstPrice }) => firstPrice);
  return fundFrame(
    fund,
    date,
    errorNotices(fund, day, terms),
    quiet([
      `Daily valuation report · revision ${revision} · rulebook ${terms.rulebook} · trigger ${triggerId}`,
      h`<span class="screen">${before && h` · ${to({ date: before.date }, 'day before')}`}${next !== undefined && h` · ${to({ date: next }, 'day after')}`}</span>`,
    ]),
    tiles([
      ...priceTiles(day.classes, before, terms.priceDecimals),
      ['Net asset value', moneyText(valuation.nav, currency)],
    ]),
    dealingNotices(sheet, day),
    findingsSection(
      findings,
      true,
      isWrong ? 'No check warned when the day was struck. The error above was found later.' : 'Nothing was found.',
    ),
    h`<div class="${prices.length > CLASSES.beside ? 'rows' : 'columns'}"><div>${stepsSection(sheet)}
${section('Liabilities', gridTable('Liabilities', liabilities(sheet), { hasTotal: true }))}</div>${movesSection(sheet, day, before)}</div>`,
    breaches.length > 0 && section('Limits that are near or in breach', limitsTable(breaches)),
    filterBox('Holding, order or investor'),
    linesSection(fund, sheet),
    await ordersOfTheDay(fund, valuation, day),
    h`<footer class="signatures"><span>For the management company</span><span>For the depositary</span></footer>`,
  );
}
