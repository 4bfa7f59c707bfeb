import { strToU8, zipSync } from 'fflate';

/** `sheets` has each sheet's rows, as the XML of their cells. A name that ends in "!" is of a hidden sheet. */
export function workbookOf(sheets: Record<string, string>, more: Record<string, string | Uint8Array> = {}) {
  const names = Object.keys(sheets);
  const listed = names.map((name, n) => `<sheet name="${name.replace('!', '" state="hidden')}" r:id="r${n}"/>`);
  const parts = {
    'xl/workbook.xml': `<workbook><sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, n) => `<Relationship Id="r${n}" Target="worksheets/sheet${n}.xml"/>`).join('')}</Relationships>`,
    ...Object.fromEntries(
      names.map((name, n) => [
        `xl/worksheets/sheet${n}.xml`,
        `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`,
      ]),
    ),
    ...more,
  };
  const bytes = Object.entries(parts).map(([name, text]) => [name, typeof text === 'string' ? strToU8(text) : text]);
  return Buffer.from(zipSync(Object.fromEntries(bytes), { level: 1 }));
}

/** A sheet's rows from lines with commas. */
export const rowsOfText = (...lines: string[]) =>
  lines
    .map(
      (line) =>
        `<row>${line
          .split(',')
          .map((cell) => `<c t="inlineStr"><is><t>${cell}</t></is></c>`)
          .join('')}</row>`,
    )
    .join('');
