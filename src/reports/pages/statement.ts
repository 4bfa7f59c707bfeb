import { addDays, ALWAYS, earlier, later } from '../../core/basics/days';
import { fundStatement } from '../accounts/fund-statement';
import { fundPaper, gridOf, type Paper, type Sheet } from '../accounts/sheets';
import { type FundContext, fundFrame, orWhyNot, yearLinks } from './frame';
import { h, type Html, notice, type Page, quiet, section } from './html';
import { gridTable } from './tables';

function sheetSection(sheet: Sheet): Html {
  const { title, hasTotal } = sheet;
  return section(
    title,
    sheet.rows.length > 0 ? gridTable(title, gridOf(sheet), { hasTotal }) : quiet('There is none.'),
  );
}

/** Short tables stand side by side. */
function sheetsOf({ notes, sheets }: Paper): Html {
  const [first, ...others] = sheets.filter(({ header }) => header.length <= 3);
  return h`${notes.map((note) => notice('warning', note))}
${first && h`<div class="columns"><div>${sheetSection(first)}</div><div>${others.map(sheetSection)}</div></div>`}
${sheets.filter(({ header }) => header.length > 3).map(sheetSection)}`;
}

/** On its own, as a file. */
export const paperPage = (paper: Paper): Page => ({
  title: paper.title,
  running: `${paper.title} · ${paper.subtitle}`,
  body: h`<h1 tabindex="-1">${paper.title}</h1>${quiet(paper.subtitle)}${sheetsOf(paper)}`,
});

/** Of one calendar year, by default the last. */
export async function statementPage(fund: FundContext): Promise<Page> {
  const { published, status, terms, address } = fund;
  const { lastStruck = ALWAYS } = status;
  const year = address.year ?? lastStruck.slice(0, 4);
  const state = await published.state(status.fundId);
  const from = later(`${year}-01-01`, addDays((await state.load('accounting'))?.since ?? `${year}-01-01`, 1));
  const content = await orWhyNot(async () => {
    const paper = fundPaper(
      await fundStatement(published, status.fundId, from, earlier(`${year}-12-31`, lastStruck)),
      terms,
    );
    return h`${quiet(paper.subtitle)}${sheetsOf(paper)}`;
  });
  return fundFrame(fund, `statement of ${year}`, yearLinks(fund, year), content);
}
