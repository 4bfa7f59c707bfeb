import { isMonthEnd, isWeekend, type Day } from '../basics/days';
import type { FundTerms } from './records';

/** Each way of valuing a line, with its article in the 2015 and the 2024 edition. */
const ARTICLES = {
  close: ['7(1)', '7(1)'],
  'last-trade': ['7(1)', '7(1)'],
  override: ['7(2)', '7(2)'],
  'weighted-average': ['7(3)', '7(3)'],
  composite: ['7(4)', '7(4)'],
  'unit-price': ['7(6)', '7(6)'],
  'settlement-price': ['9(1)', '9(1)'],
  bid: ['9(2)', '9(2)'],
  ask: ['9(2)', '9(2)'],
  'forward-points': ['9(3)', '9(3)'],
  'interest-parity': ['9(3)', '9(3)'],
  estimate: ['11', '12'],
  'otc-estimate': ['9(5)', '9(5)'],
  'amortised-cost': ['12', '13'],
  'spot-rate': ['14', '17'],
  'unsettled-interest': ['6', '6'],
  nominal: ['5', '5'],
} as const;

export type Method = keyof typeof ARTICLES;
export type ForwardMethod = Extract<Method, 'forward-points' | 'interest-parity'>;

/** What differs between the editions of HANFA's rulebook. */
export interface Rulebook {
  readonly isValuationDay: (day: Day) => boolean;
  /** Among rates of one date, these come first, in this order. */
  readonly rateSources: readonly string[];
  readonly forwardMethods: readonly ForwardMethod[];
  /** Whether debt may take a vendor's composite price. */
  readonly compositePrices: boolean;
  /** Debt bought on or after this day is at fair value, whatever its measure. */
  readonly fairValueFrom: Day | undefined;
  /** Whether a new purchase of a bill sets the yield of all of it. */
  readonly resetsBillYield: boolean;
  /** Bonds at amortised cost beyond this share of the NAV give a warning. */
  readonly amortisedLimitPct: number | undefined;
  /** A market price this far below the benchmark is a sign of impairment. */
  readonly impairmentSign: { readonly belowPct: number; readonly of: 'price-a-year-ago' | 'carrying-price' };
  readonly articleOf: (method: Method) => string;
}

export const RULEBOOKS: Readonly<Record<FundTerms['rulebook'], Rulebook>> = {
  /** Narodne novine 101/2015. */
  'hr-2015': {
    isValuationDay: () => true, // Art. 3(2)
    rateSources: ['HNB', 'ECB'], // Art. 5(3)
    forwardMethods: ['interest-parity', 'forward-points'], // Art. 9(3)
    compositePrices: false,
    fairValueFrom: undefined,
    resetsBillYield: true, // Art. 7(4)
    amortisedLimitPct: 10, // Art. 12(2)
    impairmentSign: { belowPct: 40, of: 'price-a-year-ago' }, // Art. 13
    articleOf: (method) => ARTICLES[method][0],
  },
  /** Narodne novine 89/2024. */
  'hr-2024': {
    isValuationDay: (day) => !isWeekend(day) || isMonthEnd(day), // Art. 3(2)-(3)
    rateSources: ['ECB', 'HNB'], // Art. 5(3)
    forwardMethods: ['forward-points', 'interest-parity'], // Art. 9(3)
    compositePrices: true, // Art. 7(4)
    fairValueFrom: '2023-01-01', // Art. 13(3)
    resetsBillYield: false,
    amortisedLimitPct: undefined,
    impairmentSign: { belowPct: 10, of: 'carrying-price' }, // Art. 15-16
    articleOf: (method) => ARTICLES[method][1],
  },
};
