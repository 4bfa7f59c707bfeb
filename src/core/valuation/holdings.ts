/** Values what the fund holds, each holding by its own kind. */
import { append, compareText } from '../basics/collections';
import { contractKindOf } from '../instruments/contracts/kinds';
import { kindOf } from '../instruments/kinds';
import type { Marks } from '../ledger/marks';
import type { Portfolio, Position } from '../ledger/portfolio';
import { activityOf } from '../market/activity';
import { instrumentOn, unknownInstrument, type MarketDay } from '../market/market';
import { withFindings, type RuleFinding, type WithFindings } from '../model/findings';
import type { Line } from '../model/lines';

/** Tests the market of each position ahead of its valuation. The market keeps the counts. */
export function testMarkets({ positions }: Portfolio, marketDay: MarketDay): void {
  for (const id of positions.keys()) {
    const instrument = instrumentOn(marketDay.market, id, marketDay.day);
    if (instrument) activityOf(instrument, kindOf(instrument).tradingDaysNeeded, undefined, marketDay);
  }
}

function valuePosition(
  id: string,
  position: Position,
  { impairments }: Portfolio,
  lastMarks: Marks | undefined,
  marketDay: MarketDay,
): WithFindings<Line[]> {
  const instrument = instrumentOn(marketDay.market, id, marketDay.day);
  if (!instrument) return withFindings([], [unknownInstrument(id, marketDay.day)]);
  const lastActivity = lastMarks?.holdings.get(id)?.activity;
  return kindOf(instrument).value({ instrument, position, lastActivity, impairment: impairments.get(id) }, marketDay);
}

const byKindAndRef = (a: Line, b: Line): number => compareText(a.kind, b.kind) || compareText(a.ref, b.ref);

export function valueHoldings(
  portfolio: Portfolio,
  lastMarks: Marks | undefined,
  marketDay: MarketDay,
): WithFindings<Line[]> {
  const { positions, contracts, impairments } = portfolio;
  const lines: Line[] = [];
  const findings: RuleFinding[] = [];
  for (const [id, position] of positions) {
    const valued = valuePosition(id, position, portfolio, lastMarks, marketDay);
    append(lines, valued.result);
    append(findings, valued.findings);
  }
  for (const [id, contract] of contracts) {
    const valued = contractKindOf(contract.trade)?.value?.(contract, impairments.get(id), marketDay);
    append(lines, valued?.result ?? []);
    append(findings, valued?.findings ?? []);
  }
  return withFindings(lines.sort(byKindAndRef), findings);
}

/** The currencies that contracts rest on, though no line is in them. */
export const currenciesOfContracts = ({ contracts }: Portfolio, fundCurrency: string): string[] =>
  [...contracts.values()].flatMap(({ trade }) => contractKindOf(trade)?.currencies?.(trade, fundCurrency) ?? []);
