/** Values what the fund holds, each holding by its own kind. */
import { compareText } from '../basics/collections';
import { isNegative } from '../basics/decimal';
import { contractKindOf } from '../contracts/kinds';
import { raise } from '../controls/findings';
import { instrumentOn, type FundDay } from '../day';
import type { Appraisal, Holding, InstrumentKind } from '../instruments/kind';
import { kindOf } from '../instruments/kinds';
import { testActivity, testedQuarter, type Activity } from '../market/activity';
import { priceOf } from '../market/pricing';
import type { Quote } from '../market/quotes';
import type { Portfolio } from '../portfolio/portfolio';
import type { Decision } from '../records';
import { inForce } from '../terms';
import type { Line } from './line';
import type { Marks } from './marks';

function appraise(
  holding: Holding,
  kind: InstrumentKind,
  known: Activity | undefined,
  impairment?: Decision,
): Appraisal {
  const { instrument, position, on } = holding;
  const activity = (): Activity | undefined => {
    const quarter = testedQuarter(on);
    if (!quarter || kind.tradingDaysNeeded === undefined) return undefined;
    if (known?.quarterEnd !== quarter.last)
      known = testActivity(instrument, kind.tradingDaysNeeded, quarter, on.market);
    return known;
  };
  const price = (): Quote | undefined => {
    const quote = priceOf({ instrument, short: position.quantity.isNegative(), on }, kind, activity());
    if (!quote || kind.isDerivative || !isNegative(quote.times)) return quote;
    raise(
      on,
      'missing-price',
      instrument.id,
      `The price of ${instrument.id} of ${quote.date} is negative. Send the right one.`,
    );
    return undefined;
  };
  return { price, activity, impairment };
}

/** Tests the market of each position ahead of its valuation. The market keeps the counts. */
export function testMarkets({ positions }: Portfolio, on: FundDay): void {
  const quarter = testedQuarter(on);
  for (const id of positions.keys()) {
    const instrument = inForce(on.market.termsOf(id), on.day);
    const needed = instrument && kindOf(instrument).tradingDaysNeeded;
    if (quarter && instrument && needed !== undefined) testActivity(instrument, needed, quarter, on.market);
  }
}

/** `marks` spares testing each market again on every day of a quarter. */
export function valueHoldings(portfolio: Portfolio, marks: Marks | undefined, on: FundDay): Line[] {
  const lines: Line[] = [];
  for (const [id, position] of portfolio.positions) {
    const instrument = instrumentOn(on, id);
    if (!instrument) continue;
    const [kind, holding] = [kindOf(instrument), { instrument, position, on }];
    const appraisal = appraise(holding, kind, marks?.holdings.get(id)?.activity, portfolio.impairments.get(id));
    lines.push(...kind.value(holding, appraisal));
  }
  for (const [id, contract] of portfolio.contracts) {
    const line = contractKindOf(contract.trade)?.value?.(contract, on, portfolio.impairments.get(id));
    if (line) lines.push(line);
  }
  return lines.sort((a, b) => compareText(a.kind, b.kind) || compareText(a.ref, b.ref));
}
