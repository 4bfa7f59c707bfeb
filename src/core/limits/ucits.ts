/** The limits of Directive 2009/65/EC. A new one is an entry in the table at the end. */

import { sortedBy } from '../basics/collections';
import { Decimal, HUNDRED, isNegative, isPositive, percentOf, sum } from '../basics/decimal';
import type { Instrument } from '../model/records';
import type { ValuedLine } from '../valuation/balance-sheet';
import { type Exposure, type Exposures, issuerOf, totalsBy, UNNAMED } from './exposures';
import { forEachOf, forTheFund, type Limit, type Measured, shared } from './limit';

const LARGE_PCT = new Decimal(5);
const LEAST_ISSUES = 6;
const LARGEST_ISSUE_PCT = new Decimal(30);
const OTHER_COUNTERPARTY_PCT = new Decimal(5);
const LARGEST_OF_AN_INDEX_PCT = new Decimal(35);

type Totals = ReadonlyMap<string, Decimal>;

const valueOf = ({ value }: { value: Decimal }): Decimal => value;

const sortOf = ({ issuerKind, covered }: Instrument): 'public' | 'covered' | 'ordinary' =>
  issuerKind === 'public' ? issuerKind : covered ? 'covered' : 'ordinary';

const byIssuer = (sort: ReturnType<typeof sortOf>): ((exposures: Exposures) => Totals) =>
  shared(({ securities }) =>
    totalsBy(securities, ({ instrument }) => (sortOf(instrument) === sort ? issuerOf(instrument) : undefined), valueOf),
  );

const issuers = byIssuer('ordinary');
const coveredIssuers = byIssuer('covered');
const publicIssuers = byIssuer('public');

const groupOfIssuer = (name: string, { marketDay: { market, day } }: Exposures): string | undefined =>
  market.groupOf(name, day);

const byBody = (totals: Totals, exposures: Exposures): Totals =>
  totalsBy(
    totals,
    ([name]) => groupOfIssuer(name, exposures) ?? name,
    ([, value]) => value,
  );

function large(totals: Totals, nav: Decimal): Measured[] {
  const least = percentOf(nav, LARGE_PCT);
  return forTheFund([...totals.values()].filter((value) => value.gt(least)));
}

const deposits = shared((exposures) => {
  const { lines, tradeOf, marketDay } = exposures;
  const bankOf = ({ line, value }: ValuedLine): string | undefined => {
    if (!isPositive(value)) return undefined;
    if (line.kind === 'cash')
      return marketDay.terms.accounts?.find(({ id }) => id === line.bankAccount)?.bank ?? UNNAMED;
    return line.kind === 'deposit' ? (tradeOf(line)?.counterparty ?? UNNAMED) : undefined;
  };
  return byBody(totalsBy(lines, bankOf, valueOf), exposures);
});

const counterparties = shared(({ lines, tradeOf }): Totals => {
  const nameOf = ({ line }: ValuedLine): string | undefined => {
    if (line.kind === 'fx-forward') return tradeOf(line)?.counterparty ?? UNNAMED;
    return line.instrument?.kind === 'otc' ? issuerOf(line.instrument) : undefined;
  };
  return new Map([...totalsBy(lines, nameOf, valueOf)].filter(([, value]) => isPositive(value)));
});

function isCreditInstitution(name: string, { lines, tradeOf, marketDay }: Exposures): boolean {
  return (
    name === UNNAMED ||
    (marketDay.terms.accounts ?? []).some(({ bank }) => bank === name) ||
    lines.some(({ line }) =>
      line.instrument
        ? line.instrument.issuerKind === 'credit-institution' && issuerOf(line.instrument) === name
        : tradeOf(line)?.counterparty === name,
    )
  );
}

/** For each body that has a deposit, a contract or a covered bond: those of its securities, deposits and contracts that it has. */
const partsOfBodies = shared((exposures) => {
  const others = [deposits(exposures), byBody(counterparties(exposures), exposures)];
  const covered = byBody(coveredIssuers(exposures), exposures);
  const bodies = new Set([...others, covered].flatMap((totals) => [...totals.keys()]));
  const bodyOf = ([name]: [string, Decimal]): string | undefined => {
    const body = groupOfIssuer(name, exposures) ?? name;
    return bodies.has(body) ? body : undefined;
  };
  const all = [totalsBy(issuers(exposures), bodyOf, ([, value]) => value), ...others];
  return [...bodies].map((ref) => ({
    ref,
    parts: all.flatMap((totals) => totals.get(ref) ?? []),
    covered: covered.get(ref),
  }));
});

/** Art. 54: one that the terms name may be all of the fund, in six or more issues. */
function publicIssuer(exposures: Exposures, nav: Decimal): Measured[] {
  const { securities, marketDay } = exposures;
  return forEachOf(publicIssuers(exposures)).map((measured) => {
    if (!marketDay.terms.publicIssuers?.includes(measured.ref ?? '')) return measured;
    const issues = securities.filter(({ instrument }) => issuerOf(instrument) === measured.ref);
    const isSpread =
      issues.length >= LEAST_ISSUES && issues.every(({ value }) => value.lte(percentOf(nav, LARGEST_ISSUE_PCT)));
    return isSpread ? { ...measured, maxPct: HUNDRED } : measured;
  });
}

const fundsHeld = ({ held }: Exposures): Exposure[] =>
  held.filter(({ instrument: { kind }, value }) => (kind === 'fund' || kind === 'etf') && isPositive(value));

const limit = (name: string, article: string, maxPct: number, measure: Limit['measure']): Limit => ({
  name,
  article: `2009/65/EC Art. ${article}`,
  maxPct: new Decimal(maxPct),
  measure,
});

const OF_ISSUERS = [
  limit('issuer', '52(1)-(2)', 10, (exposures) => forEachOf(issuers(exposures))),
  limit('large-issuers', '52(2)', 40, (exposures, nav) => large(issuers(exposures), nav)),
  limit('group', '52(5)', 20, (exposures) =>
    forEachOf(
      totalsBy(
        issuers(exposures),
        ([name]) => groupOfIssuer(name, exposures),
        ([, value]) => value,
      ),
    ),
  ),
];

const OF_AN_INDEX = limit('issuer', '53', 20, (exposures) => {
  const all = sortedBy(forEachOf(issuers(exposures)), ({ ref = '' }) => ref).sort((a, b) => b.value.cmp(a.value));
  return all.map((measured, index) => (index === 0 ? { ...measured, maxPct: LARGEST_OF_AN_INDEX_PCT } : measured));
});

const OTHERS = [
  limit('public-issuer', '52(3), 54', 35, publicIssuer),
  limit('covered-issuer', '52(4)', 25, (exposures) => forEachOf(coveredIssuers(exposures))),
  limit('large-covered', '52(4)', 80, (exposures, nav) => large(coveredIssuers(exposures), nav)),
  limit('deposits', '52(1)', 20, (exposures) => forEachOf(deposits(exposures))),
  limit('counterparty', '52(1)', 10, (exposures) =>
    Array.from(counterparties(exposures), ([ref, value]) => ({
      ref,
      value,
      maxPct: isCreditInstitution(ref, exposures) ? undefined : OTHER_COUNTERPARTY_PCT,
    })),
  ),
  limit('body', '52(2)', 20, (exposures) =>
    partsOfBodies(exposures).flatMap(({ ref, parts }) =>
      parts.length > 1 ? { ref, value: sum(parts, (part) => part) } : [],
    ),
  ),
  limit('body-total', '52(5)', 35, (exposures) =>
    partsOfBodies(exposures).flatMap(({ ref, parts, covered }) =>
      covered && parts.length > 0 ? { ref, value: sum([...parts, covered], (part) => part) } : [],
    ),
  ),
  limit('one-fund', '55(1)', 20, (exposures) =>
    fundsHeld(exposures).map(({ instrument, value }) => ({ ref: instrument.id, value })),
  ),
  limit('non-ucits', '55(2)', 30, (exposures) =>
    forTheFund(
      fundsHeld(exposures)
        .filter(({ instrument }) => instrument.ucits === false)
        .map(valueOf),
    ),
  ),
  limit('unlisted', '50(2)', 10, ({ securities }) =>
    forTheFund(securities.filter(({ instrument }) => instrument.unlisted).map(valueOf)),
  ),
  limit('borrowing', '83', 10, ({ lines }) =>
    forTheFund(
      lines.filter(({ line, value }) => line.kind === 'cash' && isNegative(value)).map(({ value }) => value.neg()),
    ),
  ),
  limit('commitment', '51(3)', 100, ({ commitments }) => forTheFund(commitments)),
];

export const UCITS_LIMITS: readonly Limit[] = [...OF_ISSUERS, ...OTHERS];
export const INDEX_FUND_LIMITS: readonly Limit[] = [OF_AN_INDEX, ...OTHERS];
