import type { StruckDay } from '../reports/struck-day';
import { fundsXml } from './fundsxml/export';
import { confirmations, priceReport } from './iso20022-reports';
import { navPack } from './nav-pack';

const FORMATS = {
  'reda.001': (struck) => [priceReport(struck, new Date())],
  'setr.012': (struck) => confirmations(struck, 'subscribe', new Date()),
  'setr.006': (struck) => confirmations(struck, 'redeem', new Date()),
  fundsxml: (struck) => [fundsXml(struck, new Date())],
  xlsx: async (struck) => [await navPack(struck)],
} satisfies Record<string, (struck: StruckDay) => Promise<Buffer[]> | string[]>;

export type ExportFormat = keyof typeof FORMATS;

export const EXPORT_FORMATS = Object.keys(FORMATS) as ExportFormat[];

export interface ExportedFile {
  readonly name: string;
  readonly content: Buffer;
}

/** Safe in a file's name on any system. */
export const fileNameOf = (id: string): string => id.replaceAll(/[^\p{L}\p{N}_-]/gu, '_');

export async function exportDay(format: ExportFormat, struck: StruckDay): Promise<ExportedFile[]> {
  const stem = `${fileNameOf(struck.valuation.fundId)}-${struck.valuation.date}`;
  return (await FORMATS[format](struck)).map((content, index) => ({
    name:
      format === 'xlsx' ? `${stem}.xlsx` : `${stem}-${format}${format.startsWith('setr') ? `-${index + 1}` : ''}.xml`,
    content: Buffer.from(content),
  }));
}
