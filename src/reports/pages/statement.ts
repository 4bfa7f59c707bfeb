import { gridOf, type Paper, type Sheet } from '../accounts/sheets';
import { h, type Html, type Page, section } from './html';

export const sheetSection = (sheet: Sheet): Html =>
  section(sheet.title, gridOf(sheet), 'There is none.', {
    isStrong: (_, index) => sheet.hasTotal === true && index === sheet.rows.length - 1,
  });

/** Short tables stand side by side. */
export function statementPage({ title, subtitle, notes, sheets }: Paper): Page {
  const [first, ...others] = sheets.filter(({ header }) => header.length <= 3);
  return {
    title,
    running: `${title} · ${subtitle}`,
    body: h`<h1 tabindex="-1">${title}</h1><p class="quiet">${subtitle}</p>${notes.map((note) => h`<p class="notice">${note}</p>`)}
      ${first && h`<div class="columns"><div>${sheetSection(first)}</div><div>${others.map(sheetSection)}</div></div>`}
      ${sheets.filter(({ header }) => header.length > 3).map(sheetSection)}`,
  };
}
