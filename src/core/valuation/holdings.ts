/** Values what the fund holds, each holding by its own kind. */
import { append, compareText } from '../basics/collections';
import { contractKindOf } from '../instruments/contracts/kinds';
import { kindOf } from '../instruments/kinds';
import type { Marks } from '../ledger/marks';
import type { Portfolio } from '../ledger/portfolio';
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

export function valueHoldings(
  portfolio: Portfolio,
  lastMarks: Marks | undefined,
  marketDay: MarketDay,
): WithFindings<Line[]> {
  const { positions, contracts, impairments } = portfolio;
  const { day, market } = marketDay;
  const ofPositions = Array.from(positions, ([id, position]): WithFindings<Line[]> => {
    const instrument = instrumentOn(market, id, day);
    if (!instrument) return withFindings([], [unknownInstrument(id, day)]);
    const holding = {
      instrument,
      position,
      lastActivity: lastMarks?.holdings.get(id)?.activity,
      impairment: impairments.get(id),
    };
    return kindOf(instrument).value(holding, marketDay);
  });
  const ofContracts = [...contracts].flatMap(
    ([id, contract]) => contractKindOf(contract.trade)?.value?.(contract, impairments.get(id), marketDay) ?? [],
  );
  const lines: Line[] = [];
  const findings: RuleFinding[] = [];
  for (const valued of [...ofPositions, ...ofContracts]) {
    append(lines, valued.result);
    append(findings, valued.findings);
  }
  return withFindings(
    lines.sort((a, b) => compareText(a.kind, b.kind) || compareText(a.ref, b.ref)),
    findings,
  );
}

/** The currencies that contracts rest on, though no line is in them. */
export const currenciesOfContracts = ({ contracts }: Portfolio, fundCurrency: string): string[] =>
  [...contracts.values()].flatMap(({ trade }) => contractKindOf(trade)?.currencies?.(trade, fundCurrency) ?? []);
