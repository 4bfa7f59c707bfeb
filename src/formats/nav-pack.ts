/** A day's NAV pack as an Excel workbook. Text goes into text cells, so none of it is ever a formula. */
import type { Cell } from 'write-excel-file/node' with { 'resolution-mode': 'import' };
import type { OutputKind } from '../core/model/events';
import { printField } from '../records/printing';
import { shapeOf, type Field } from '../records/schemas';
import type { StruckDay } from '../reports/struck-day';

/** A figure with more digits than a spreadsheet keeps stays text, so that it is not changed on the way. */
const SPREADSHEET_DIGITS = 15;

function cellOf(field: Field, record: object): Cell {
  const text = printField(field, record);
  if (text === '') return null;
  if (field.type.is === 'date') return { type: Date, value: new Date(text), format: 'yyyy-mm-dd' };
  const isNumber =
    (field.type.is === 'decimal' || field.type.is === 'int') &&
    text.replaceAll(/^[-0.]+|\.|0+$/g, '').length <= SPREADSHEET_DIGITS;
  if (!isNumber) return { type: String, value: text, format: '@' };
  return {
    type: Number,
    value: Number(text),
    format: `#,##0${(/\.\d+/.exec(text)?.[0] ?? '').replaceAll(/\d/g, '0')}`,
  };
}

const heading = (value: string): Cell => ({ type: String, value, fontWeight: 'bold' });

export async function navPack(day: StruckDay): Promise<Buffer> {
  const { default: writeExcelFile } = await import('write-excel-file/node');
  const lists: [string, OutputKind, readonly object[]][] = [
    ['Prices', 'unit-prices', day.prices],
    ['Price moves', 'price-moves', day.moves],
    ['Lines', 'valuation-lines', day.lines],
    ['Orders', 'settled-orders', day.orders],
    ['Findings', 'findings', day.findings],
  ];
  const summary = {
    sheet: 'Valuation',
    data: shapeOf('valuations').fields.map((field): Cell[] => [
      heading(field.name),
      cellOf(field, day.valuation),
      { type: String, value: field.doc },
    ]),
    columns: [{ width: 24 }, { width: 28 }, { width: 90 }],
  };
  const sheets = lists.map(([sheet, kind, records]) => {
    const fields = shapeOf(kind).fields.filter(
      ({ name }) => !['fundId', 'eventId', 'priceDecimals', 'unitDecimals'].includes(name),
    );
    const widthOf = (field: Field): number =>
      records.reduce((widest, record) => Math.max(widest, printField(field, record).length + 3), field.name.length);
    return {
      sheet,
      data: [
        fields.map(({ name }) => heading(name)),
        ...records.map((record) => fields.map((field) => cellOf(field, record))),
      ],
      columns: fields.map((field) => ({ width: Math.min(widthOf(field) + 2, 60) })),
      stickyRowsCount: 1,
    };
  });
  return writeExcelFile([summary, ...sheets]).toBuffer();
}
