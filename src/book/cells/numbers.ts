/** Numbers as people write them. A form that could mean two things is settled by the rest of the file, or not at all. */
import { compact, Decimal } from '../../core/basics/decimal';

export type DecimalMark = '.' | ',';

const PLAIN = /^-?\d+(\.\d+)?$/;
const EITHER_WAY = /^[1-9]\d{0,2}[.,]\d{3}$/;
const WRITTEN_WITH: Record<DecimalMark, RegExp> = {
  '.': /^(\d+|[1-9]\d{0,2}(,\d{3})+|[1-9]\d{0,2}( \d{3})+)?(\.\d*)?(e[+-]?\d{1,2})?$/i,
  ',': /^(\d+|[1-9]\d{0,2}(\.\d{3})+|[1-9]\d{0,2}( \d{3})+)?(,\d*)?(e[+-]?\d{1,2})?$/i,
};

function unsigned(text: string): { digits: string; isNegative: boolean } {
  const spaced = text
    .replaceAll(/[\s'’]/g, ' ')
    .replace(/ *%$/, '')
    .replaceAll(/[−–]/g, '-');
  const [, inside = spaced] = /^\((.*)\)$/.exec(spaced) ?? /^- ?(.*)$/.exec(spaced) ?? /^(.*)-$/.exec(spaced) ?? [];
  return { digits: inside === spaced ? spaced.replace(/^\+/, '') : inside, isNegative: inside !== spaced };
}

const marksThatFit = (digits: string): DecimalMark[] =>
  /^[.,]?\d/.test(digits) ? (['.', ','] as const).filter((mark) => WRITTEN_WITH[mark].test(digits)) : [];

/** The decimal mark that this number proves, if it proves one. */
export function markShownBy(text: string): DecimalMark | undefined {
  if (PLAIN.test(text)) return text.includes('.') && !EITHER_WAY.test(text.replace('-', '')) ? '.' : undefined;
  const fitting = marksThatFit(unsigned(text).digits);
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** Undefined if it is no number. */
export function parseNumber(text: string, mark: DecimalMark | undefined): Decimal | 'ambiguous' | undefined {
  if (mark === '.' && PLAIN.test(text)) return compact(new Decimal(text));
  const { digits, isNegative } = unsigned(text);
  if (!mark && EITHER_WAY.test(digits)) return 'ambiguous';
  const fitting = marksThatFit(digits);
  const used = mark ? fitting.find((other) => other === mark) : fitting[0];
  if (!used) return undefined;
  const plain = digits.replaceAll(used === '.' ? /[, ]/g : /[. ]/g, '').replace(',', '.');
  // A spreadsheet shows a long number with an exponent, and exports only the digits that it shows.
  const [, decimals = '', exponent = '0'] = /(?:\.(\d*))?e\+?(\d+)$/i.exec(plain) ?? [];
  return Number(exponent) > decimals.length ? undefined : new Decimal(isNegative ? `-${plain}` : plain);
}
