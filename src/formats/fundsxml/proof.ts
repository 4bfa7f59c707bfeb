/** Holds the first day of an imported book against the file, and says what makes up any difference. */
import { groupBy } from '../../core/basics/collections';
import { ONE, round, sum, ZERO, type Decimal } from '../../core/basics/decimal';
import { money } from '../../core/basics/money';
import type { Events } from '../../core/model/events';
import { holdsThePrice } from '../../core/model/findings';
import type { ValuationLine } from '../../core/model/records';
import { figure, signed } from '../../reports/figures';
import type { ImportedFund } from './import';

export interface Proof extends Pick<ImportedFund, 'fundId' | 'date' | 'statedNav'> {
  /** Undefined if the day is held. */
  readonly nav: Decimal | undefined;
  /** To the decimal places that the file's values have. */
  readonly agrees: boolean;
  /** What holds the day, or else the parts of the difference, which add up to it. */
  readonly reasons: readonly string[];
}

function differences(
  { holdings, statedNav = ZERO, sumOfPositions }: ImportedFund,
  nav: Decimal,
  lines: readonly ValuationLine[],
): string[] {
  const byRef = groupBy(lines, ({ ref }) => ref);
  const parts = [...holdings].map(([id, stated]) => {
    const own = [id, `dividends ${id}`, `coupon ${id}`].flatMap((ref) => byRef.get(ref) ?? []);
    const gap = sum(own, ({ value }) => value).minus(stated);
    const { accrued, rate = ONE, currency = '', fundCurrency = '' }: Partial<ValuationLine> = own[0] ?? {};
    const why =
      accrued && money(accrued.times(rate), fundCurrency).eq(gap)
        ? "the file's value lacks its accrued interest"
        : gap.abs().lt(1)
          ? 'the file rounds its value'
          : currency === fundCurrency
            ? "its quantity and price do not give the file's value"
            : `the file's value implies another ${currency} rate`;
    return { gap, text: `${id}: ${why}` };
  });
  const unlisted = sumOfPositions.minus(statedNav);
  const rest = nav
    .minus(statedNav)
    .minus(unlisted)
    .minus(sum(parts, ({ gap }) => gap));
  return [
    ...parts,
    { gap: rest, text: 'the bank accounts and other balances' },
    { gap: unlisted, text: "the file's positions do not add up to its NAV" },
  ]
    .filter(({ gap }) => !gap.isZero())
    .map(({ gap, text }) => `${signed(figure(gap, 2))}  ${text}`);
}

export function proofOf(fund: ImportedFund, events: Events): Proof {
  const { fundId, date, statedNav, places } = fund;
  const own = <T extends { fundId: string }>(rows: readonly T[]): T[] => rows.filter((row) => row.fundId === fundId);
  const nav = own(events.valuations)[0]?.nav;
  const agrees = !!nav && !!statedNav && round(nav, places).eq(statedNav);
  const holds = own(events.findings)
    .filter(holdsThePrice)
    .map(({ message }) => message);
  const reasons = !nav ? holds : statedNav && !agrees ? differences(fund, nav, own(events['valuation-lines'])) : [];
  return { fundId, date, statedNav, nav, agrees, reasons };
}
