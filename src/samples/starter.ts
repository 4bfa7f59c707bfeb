import { recommendedLimits } from '../core/corrections/restatement';

const LIMITS_OF_THE_FUND = recommendedLimits('equity');

/** The book that `navstrike init` writes. A column whose name starts with # is a remark. */
export const STARTER_BOOK: Readonly<Record<string, string>> = {
  'funds.yaml': `# A fund's terms. To change them from some date, add an entry with the same id, a "from", and what changes.
- id: MY-FUND
  name: My first fund
  currency: EUR
  rulebook: hr-2024 # or hr-2015, which also values weekends
  kind: equity # equity, mixed, bond or money-market
  calendar: HR # HR, TARGET or WEEKDAYS
  cutOff: "14:00" # orders that are complete later deal on the next working day
  # The checks before a price goes out, in percent. Each warning says how far the NAV may be off for it.
  maxDoubtPct: ${LIMITS_OF_THE_FUND.maxDoubtPct} # a day is held if that adds up to more: a quarter of a material error
  instrumentMovePct: ${LIMITS_OF_THE_FUND.instrumentMovePct} # a larger move of one holding in a day is warned of
  debtMovePct: ${LIMITS_OF_THE_FUND.debtMovePct} # the same for debt
  benchmark: INDEX-1 # an instrument that the fund moves with. Remove it if there is none
  benchmarkGapPct: 1.5 # a larger gap to it in a day is warned of. An index fund can set much less
  classes:
    - id: A
      managementFeePct: 1.46 # a year, in percent
      depositaryFeePct: 0.1
`,
  'instruments.csv': `id,kind,currency,name,# remark
SHARE-1,equity,EUR,A domestic share,Everything that the fund holds or trades is listed here
ETF-1,etf,USD,A foreign ETF,Another currency needs a rate in rates.csv
INDEX-1,etf,EUR,An index,The benchmark needs terms and prices too
`,
  'openings.csv': `fundId,date,kind,ref,quantity,amount,units,# remark
MY-FUND,2025-03-03,cash,,,50000,,The balances at the close of the day before the first price
MY-FUND,2025-03-03,position,SHARE-1,1000,,,ref is the instrument
MY-FUND,2025-03-03,position,ETF-1,100,,,
MY-FUND,2025-03-03,class,,,99500,1000,The last NAV and units: the other rows must add up to them
MY-FUND,2025-03-03,units,INVESTOR-1,1000,,,ref is the investor
`,
  'prices.csv': `instrumentId,date,price,# remark
SHARE-1,2025-03-03,39.5,The opening date's prices prove the balances
ETF-1,2025-03-03,105,
INDEX-1,2025-03-03,200,
INDEX-1,2025-03-04,201,
SHARE-1,2025-03-04,40,One closing price a day for each holding
ETF-1,2025-03-04,105,In the instrument's currency
`,
  'rates.csv': `date,base,quote,rate,source,# remark
2025-03-03,EUR,USD,1.05,ECB,
2025-03-04,EUR,USD,1.05,ECB,1 EUR = 1.05 USD. The ECB's or the HNB's own file can stand beside this one
`,
  'trades.csv': `id,fundId,kind,tradeDate,settleDate,instrumentId,quantity,price,costs,# remark
T-1,MY-FUND,buy,2025-03-04,2025-03-06,SHARE-1,100,40,10,It counts at once and is paid on its settleDate
`,
  'orders.csv': `id,fundId,investorId,kind,receivedAt,paidAt,amount,units,# remark
O-1,MY-FUND,INVESTOR-2,subscribe,2025-03-04T09:30,2025-03-04T09:30,5000,,A subscription deals once it is paid
O-2,MY-FUND,INVESTOR-1,redeem,2025-03-04T11:00,,,20,
`,
  'triggers.csv': `id,date,# remark
NAV-1,2025-03-04,For run and send: every valuation day up to this date. strike needs no trigger
`,
};
