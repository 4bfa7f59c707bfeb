/** Cells of an Excel workbook. Text goes into text cells, so none of it is ever a formula. */
import type { Cell } from 'write-excel-file/node' with { 'resolution-mode': 'import' };
import type { Day } from '../core/basics/days';
import { atScale } from '../records/printing';
import { gridOf, type Paper, type SheetCell } from '../reports/accounts/sheets';

/** A figure with more digits than a spreadsheet keeps stays text, so that it is not changed on the way. */
const SPREADSHEET_DIGITS = 15;

export const textCell = (value: string): Cell => ({ type: String, value, format: '@' });

export const headingCell = (value: string): Cell => ({ type: String, value, fontWeight: 'bold' });

export const dateCell = (day: Day): Cell => ({ type: Date, value: new Date(day), format: 'yyyy-mm-dd' });

/** It shows as many places as the text has. */
export function numberCell(text: string): Cell {
  if (text.replaceAll(/^[-0.]+|\.|0+$/g, '').length > SPREADSHEET_DIGITS) return textCell(text);
  return {
    type: Number,
    value: Number(text),
    format: `#,##0${(/\.\d+/.exec(text)?.[0] ?? '').replaceAll(/\d/g, '0')}`,
  };
}

function cellOf(cell: SheetCell): Cell {
  if (cell === undefined || cell === '') return null;
  if (typeof cell === 'string') return textCell(cell);
  return 'date' in cell ? dateCell(cell.date) : numberCell(atScale(cell.value, cell.places));
}

/** A sheet for each table, under the statement's title and notes. */
export async function statementWorkbook({ title, subtitle, notes, sheets }: Paper): Promise<Buffer> {
  const { default: writeExcelFile } = await import('write-excel-file/node');
  const top = [[headingCell(title)], ...[subtitle, ...notes].map((line) => [textCell(line)]), []];
  const laidOut = sheets.map((sheet) => {
    const { header, rows } = gridOf(sheet);
    const widthOf = (name: string, column: number): number =>
      rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), name.length);
    return {
      sheet: sheet.title,
      data: [...top, header.map(headingCell), ...sheet.rows.map((row) => row.map(cellOf))],
      columns: header.map((name, column) => ({ width: Math.min(widthOf(name, column) + 3, 60) })),
      stickyRowsCount: top.length + 1,
    };
  });
  return writeExcelFile(laidOut).toBuffer();
}
