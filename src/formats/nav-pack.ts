/** A day's NAV pack as an Excel workbook. */
import type { Cell } from 'write-excel-file/node' with { 'resolution-mode': 'import' };
import type { OutputKind } from '../core/model/events';
import { printField } from '../records/printing';
import { type Field, shapeOf } from '../records/schemas';
import type { StruckDay } from '../reports/struck-day';
import { dateCell, headingCell, numberCell, textCell } from './workbook';

function cellOf(field: Field, record: object): Cell {
  const text = printField(field, record);
  if (text === '') return null;
  if (field.type.is === 'date') return dateCell(text);
  return field.type.is === 'decimal' || field.type.is === 'int' ? numberCell(text) : textCell(text);
}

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
      headingCell(field.name),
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
        fields.map(({ name }) => headingCell(name)),
        ...records.map((record) => fields.map((field) => cellOf(field, record))),
      ],
      columns: fields.map((field) => ({ width: Math.min(widthOf(field) + 2, 60) })),
      stickyRowsCount: 1,
    };
  });
  return writeExcelFile([summary, ...sheets]).toBuffer();
}
