// Generated from schemas/ by `npm run generate`. Do not edit.
import type { Day, Instant } from '../basics/days';
import type { Decimal } from '../basics/decimal';

export interface Inputs {
  readonly funds: FundTerms;
  readonly instruments: Instrument;
  readonly openings: Opening;
  readonly 'corporate-actions': CorporateAction;
  readonly prices: Price;
  readonly rates: Rate;
  readonly trades: Trade;
  readonly cash: CashMovement;
  readonly 'fee-accruals': FeeAccrual;
  readonly orders: Order;
  readonly decisions: Decision;
  readonly 'past-prices': PastPrice;
  readonly triggers: Trigger;
}

export interface Outputs {
  readonly valuations: Valuation;
  readonly 'unit-prices': UnitPrice;
  readonly 'settled-orders': SettledOrder;
  readonly 'order-statuses': OrderStatus;
  readonly 'valuation-lines': ValuationLine;
  readonly journal: JournalEntry;
  readonly 'price-moves': PriceMove;
  readonly findings: Finding;
  readonly rejections: Rejection;
  readonly restatements: Restatement;
  readonly compensations: Compensation;
  readonly distributions: HolderDistribution;
  readonly 'realised-gains': RealisedGain;
  readonly 'limit-checks': LimitCheck;
  readonly 'plan-statuses': PlanStatus;
}

/** A fund's terms, whole, in force from a date. They replace earlier terms with the same id and from. */
export interface FundTerms {
  /** The fund's id. */
  readonly id: string;
  /** The fund's name. */
  readonly name?: string;
  /** The management company. Units of its other funds and ETFs bear no management fee. */
  readonly manager?: string;
  /** The first day on which these terms are in force. Absent: always. */
  readonly from?: Day;
  /** The currency of the NAV. It cannot change. */
  readonly currency: string;
  /** The edition of the rulebook. */
  readonly rulebook: 'hr-2015' | 'hr-2024';
  /** Sets how large an error is material. */
  readonly kind: 'equity' | 'mixed' | 'bond' | 'money-market';
  /** The holiday calendar. */
  readonly calendar: 'HR' | 'TARGET' | 'WEEKDAYS';
  /** More non-working dates. */
  readonly holidays: readonly Day[];
  /** The IANA time zone of the cut-off. */
  readonly timeZone: string;
  /** HH:MM. Orders complete after it deal on the next working day. Absent: the end of the day. */
  readonly cutOff?: string;
  /** HH:MM. At this time on each working day, serve sends the trigger for the day before. */
  readonly strikeAt?: string;
  /** Decimal places of a unit price. */
  readonly priceDecimals: number;
  /** How a unit price is rounded. */
  readonly priceRounding: 'half-up' | 'half-even' | 'down' | 'up';
  /** Decimal places of a number of units. */
  readonly unitDecimals: number;
  /** How units issued are rounded. */
  readonly unitRounding: 'half-up' | 'half-even' | 'down' | 'up';
  /** What the daily fees are charged on. */
  readonly feeBase: 'rulebook' | 'net-assets' | 'before-fees';
  /** The days in a year of fees. */
  readonly feeDays: '365' | '360' | 'actual';
  /** Working days from dealing to payment. */
  readonly redemptionPayDays: number;
  /** Working days that a redemption waits. */
  readonly noticeDays: number;
  /** An index fund's price source, which comes before each instrument's own. */
  readonly priceSource?: string;
  /** A larger move of a unit price holds the day. Absent: 10, or 0.5 for a money-market fund. */
  readonly maxPriceMovePct?: Decimal;
  /** A larger share of assets at earlier days' prices holds the day. Absent: 50. */
  readonly maxStalePct?: Decimal;
  /** Whether orders wait. */
  readonly suspended: boolean;
  /** The share of the NAV that a day's net redemptions may take. */
  readonly gatePct?: Decimal;
  /** The share of each redemption that stays in the fund. */
  readonly redemptionFeePct?: Decimal;
  /** Swing pricing. */
  readonly swing?: Swing;
  /** The anti-dilution levy. */
  readonly levy?: Levy;
  /** Dual pricing. */
  readonly spread?: Spread;
  /** The share classes. Empty: one class, A, with no fees. */
  readonly classes: readonly ClassTerms[];
  /** More than this share of the NAV at stake in the day's warnings holds the day. Absent: doubt holds nothing. */
  readonly maxDoubtPct?: Decimal;
  /** A larger move of a holding's price in a day gives a warning. Absent: 20. */
  readonly instrumentMovePct?: Decimal;
  /** The same for bonds and bills. Absent: 20. */
  readonly debtMovePct?: Decimal;
  /** The instrument whose daily move the fund's price is compared with. */
  readonly benchmark?: string;
  /** A wider gap between the two moves, in percentage points, gives a warning. Absent: 1. */
  readonly benchmarkGapPct?: Decimal;
  /** Whether it withdraws the entry with this id and from date. */
  readonly cancelled?: boolean;
  /** The fund's bank accounts. */
  readonly accounts?: readonly BankAccount[];
  /** With actual, no item turns into cash until it is confirmed. Absent: contractual, on its due date. */
  readonly settlement?: 'contractual' | 'actual';
  /** The fund is struck through this day and no further. */
  readonly closedOn?: Day;
  /** Which cost a sale takes out. Absent: average. */
  readonly costMethod?: 'average' | 'fifo';
  /** The law's investment limits that each day is tested for. */
  readonly limits?: 'ucits' | 'ucits-index' | 'short-term-mmf' | 'standard-mmf';
  /** The public issuers that may be 100% of the fund. */
  readonly publicIssuers?: readonly string[];
  /** The prospectus's limits. */
  readonly ownLimits?: readonly OwnLimit[];
  /** The recommended holding period, for the PRIIPs risk measure. Absent: 5. */
  readonly holdingYears?: Decimal;
}

/** Beyond the threshold, all orders deal at a price moved towards the net flow. */
export interface Swing {
  /** The net flow, over the NAV, beyond which the price swings. */
  readonly thresholdPct: Decimal;
  /** How far it swings. */
  readonly factorPct: Decimal;
}

/** Beyond the threshold, orders on the side of the net flow leave a levy in the fund. */
export interface Levy {
  /** The net flow, over the NAV, beyond which the levy is taken. */
  readonly thresholdPct: Decimal;
  /** The share of an order's value that it leaves. */
  readonly factorPct: Decimal;
}

/** Subscriptions deal above the price, and redemptions below. */
export interface Spread {
  /** How far above. */
  readonly issuePct: Decimal;
  /** How far below. */
  readonly redeemPct: Decimal;
}

/** A share class. */
export interface ClassTerms {
  /** The class's id, unique within the fund. */
  readonly id: string;
  /** Its ISIN. */
  readonly isin?: string;
  /** The currency that it deals in. Absent: the fund's. */
  readonly currency?: string;
  /** Its price before it has units, in the fund's currency. Absent: 100. */
  readonly initialPrice?: Decimal;
  /** The yearly management fee. */
  readonly managementFeePct?: Decimal;
  /** The yearly depositary fee. */
  readonly depositaryFeePct?: Decimal;
  /** The entry charge, out of a subscription's amount. */
  readonly entryFeePct?: Decimal;
  /** Exit charges. A lot pays the first that fits its age. */
  readonly exitFees: readonly ExitFee[];
  /** The performance fee. */
  readonly performanceFee?: PerformanceFee;
  /** Fees on terms of their own. */
  readonly fees?: readonly ClassFee[];
  /** Whether the class's own forwards should cover 95% to 105% of its NAV. */
  readonly hedged?: boolean;
  /** Whether its distributions buy new units. */
  readonly reinvest?: boolean;
}

/** A band of the exit charge. */
export interface ExitFee {
  /** It applies to lots younger than this, in calendar days. */
  readonly heldUnderDays: number;
  /** The charge. */
  readonly ratePct: Decimal;
}

/** A fee on gains over a high-water mark. */
export interface PerformanceFee {
  /** The manager's share of the gain. */
  readonly ratePct: Decimal;
  /** The yearly simple interest by which the mark grows. */
  readonly hurdlePct?: Decimal;
  /** The instrument whose prices the mark follows. */
  readonly benchmark?: string;
}

/** A fee that accrues every day. */
export interface ClassFee {
  /** It is owed and paid under this name. management and depositary replace those fees. */
  readonly name: string;
  /** A year. A fee has this or bands. */
  readonly ratePct?: Decimal;
  /** From the lowest up. */
  readonly bands?: readonly FeeBand[];
  /** For the whole fund. The class bears its share. */
  readonly minimumAYear?: Decimal;
  /** Absent: the fund's feeBase. */
  readonly base?: 'rulebook' | 'net-assets' | 'before-fees';
  /** Absent: the fund's feeDays. */
  readonly days?: '365' | '360' | 'actual';
}

/** A slice of the whole fund's base, with its own rate. */
export interface FeeBand {
  /** Where the slice ends. The last has none. */
  readonly upTo?: Decimal;
  /** A year. */
  readonly ratePct: Decimal;
}

/** A bank account, in any number of currencies. */
export interface BankAccount {
  /** What records name it by. The entry with none is the main account. */
  readonly id?: string;
  /** What a bank's statement names it by. */
  readonly iban?: string;
  /** The bank that holds it. */
  readonly bank?: string;
}

/** A limit of the prospectus. One with the name of a limit of the law, and only maxPct, changes that limit. */
export interface OwnLimit {
  /** Its name in limit-checks. */
  readonly name: string;
  /** Which instruments count. Absent: all. */
  readonly where?: InstrumentFilter;
  /** With it, the limit is for each value of this field. */
  readonly each?:
    | 'id'
    | 'isin'
    | 'kind'
    | 'currency'
    | 'market'
    | 'manager'
    | 'measure'
    | 'issuer'
    | 'issuerGroup'
    | 'issuerKind'
    | 'covered'
    | 'unlisted'
    | 'ucits'
    | 'country'
    | 'sector'
    | 'floating'
    | 'indexed'
    | 'underlyingId'
    | 'optionType';
  /** Of the NAV. */
  readonly minPct?: Decimal;
  /** Of the NAV. */
  readonly maxPct?: Decimal;
}

/** An instrument matches if each field that is given has the instrument's value. */
export interface InstrumentFilter {
  /** One value, or a list. */
  readonly id?: readonly string[];
  /** One value, or a list. */
  readonly isin?: readonly string[];
  /** One value, or a list. */
  readonly kind?: readonly string[];
  /** One value, or a list. */
  readonly currency?: readonly string[];
  /** One value, or a list. */
  readonly market?: readonly string[];
  /** One value, or a list. */
  readonly manager?: readonly string[];
  /** One value, or a list. */
  readonly measure?: readonly string[];
  /** One value, or a list. */
  readonly issuer?: readonly string[];
  /** One value, or a list. */
  readonly issuerGroup?: readonly string[];
  /** One value, or a list. */
  readonly issuerKind?: readonly string[];
  /** One value, or a list. */
  readonly covered?: readonly string[];
  /** One value, or a list. */
  readonly unlisted?: readonly string[];
  /** One value, or a list. */
  readonly ucits?: readonly string[];
  /** One value, or a list. */
  readonly country?: readonly string[];
  /** One value, or a list. */
  readonly sector?: readonly string[];
  /** One value, or a list. */
  readonly floating?: readonly string[];
  /** One value, or a list. */
  readonly indexed?: readonly string[];
  /** One value, or a list. */
  readonly underlyingId?: readonly string[];
  /** One value, or a list. */
  readonly optionType?: readonly string[];
}

/** An instrument's terms. They replace earlier terms with the same id and from. */
export interface Instrument {
  /** The instrument's id. */
  readonly id: string;
  /** equity, etf, fund, bond, bill, future, option, right, otc, or index, which is priced and never held. */
  readonly kind: string;
  /** The currency of its prices, or of its nominal. */
  readonly currency: string;
  /** The first day on which these terms are in force. A floating rate's fixing is the instrument again, from that period. */
  readonly from?: Day;
  /** Its name. */
  readonly name?: string;
  /** Its ISIN. Other records may name the instrument by it, if no other instrument has it. */
  readonly isin?: string;
  /** The country where it trades. Debt with HR takes the day's weighted average. */
  readonly market?: string;
  /** A fund's or ETF's management company. */
  readonly manager?: string;
  /** The source of its market price. */
  readonly primarySource?: string;
  /** The source to use when the primary has no price that day. */
  readonly secondarySource?: string;
  /** When it was listed, for the active-market test. Absent: its issue date. */
  readonly listedOn?: Day;
  /** A derivative's contract size, or the shares that one right buys. Absent: 1. */
  readonly multiplier?: Decimal;
  /** How debt is measured. */
  readonly measure: 'fair-value' | 'amortised-cost';
  /** The yearly coupon. */
  readonly couponPct?: Decimal;
  /** 1, 2, 3, 4, 6 or 12. */
  readonly couponsPerYear: number;
  /** The coupon's day count. */
  readonly dayCount: 'ACT/ACT-ICMA' | 'ACT/ACT-ISDA' | 'ACT/365F' | 'ACT/360' | '30/360' | '30E/360' | '30U/360';
  /** Interest runs from this date. */
  readonly issueDate?: Day;
  /** The end of the first period, if that is long or off the maturity's cycle. */
  readonly firstCouponDate?: Day;
  /** When debt is repaid, or a future, option or right expires. Absent: never. */
  readonly maturityDate?: Day;
  /** What is repaid. Absent: 100. */
  readonly redemptionPct?: Decimal;
  /** Calendar days before a coupon from which it is a receivable. */
  readonly exCouponDays: number;
  /** The start of a long or short last period. Regular periods are counted back from it. */
  readonly penultimateCouponDate?: Day;
  /** Whether it withdraws the entry with this id and from date. */
  readonly cancelled?: boolean;
  /** What a derivative or a right is on. */
  readonly underlyingId?: string;
  /** The price at which an option or right trades its underlying. */
  readonly strike?: Decimal;
  /** Of an option. */
  readonly optionType?: 'call' | 'put';
  /** equal makes each regular coupon the rate over the coupons a year. Absent: by the day count. */
  readonly couponBasis?: 'day-count' | 'equal';
  /** Whether a bond is multiplied by its prices of kind index-ratio. */
  readonly indexed?: boolean;
  /** Whether a bond's rate is fixed anew with each coupon. */
  readonly floating?: boolean;
  /** Its issuer, or the counterparty of an otc. Absent: the instrument itself. */
  readonly issuer?: string;
  /** The issuer's group. */
  readonly issuerGroup?: string;
  /** public is a state, an EU state's local authority or a public international body. Absent: corporate. */
  readonly issuerKind?: 'corporate' | 'public' | 'credit-institution';
  /** Whether it is a covered bond. */
  readonly covered?: boolean;
  /** Whether it is dealt on no regulated market. */
  readonly unlisted?: boolean;
  /** Whether a fund or ETF is a UCITS. Absent: it is. */
  readonly ucits?: boolean;
  /** For limits and statements. */
  readonly country?: string;
  /** For limits and statements. */
  readonly sector?: string;
  /** A held fund's own ongoing charges. */
  readonly ongoingChargesPct?: Decimal;
}

/** A balance at the close of the day on which a fund is taken on. Rows add up; a row repeated exactly is a duplicate. */
export interface Opening {
  /** The fund. */
  readonly fundId: string;
  /** The opening date, the same on all of a fund's rows. */
  readonly date: Day;
  /** The kind of balance. */
  readonly kind:
    | 'position'
    | 'cash'
    | 'receivable'
    | 'investment-payable'
    | 'epm-payable'
    | 'fee-payable'
    | 'unit-payable'
    | 'units'
    | 'class';
  /** A position's instrument, the investor who holds the units, or a balance's name. */
  readonly ref?: string;
  /** The class, for units and class. Absent: the fund's only one. */
  readonly classId?: string;
  /** A position's quantity or nominal, or a number of units. */
  readonly quantity?: Decimal;
  /** The balance; a class's NAV; a future's value at its opening price; or amortised cost, with interest. */
  readonly amount?: Decimal;
  /** Absent: the instrument's, else the fund's. */
  readonly currency?: string;
  /** A class's high-water mark. */
  readonly price?: Decimal;
  /** When units were bought, or the date of an amortised cost. */
  readonly since?: Day;
  /** When a receivable or payable turns into cash. */
  readonly dueDate?: Day;
  /** Names the row, so that a later version can correct it. Absent: its content does. */
  readonly id?: string;
  /** The highest version counts, whatever the order of arrival. */
  readonly version: number;
  /** Whether this version withdraws the record. */
  readonly cancelled: boolean;
  /** Of a `class` row: its units in issue, which the `units` rows must add up to. */
  readonly units?: Decimal;
  /** The bank account of cash, or the one that a balance settles in. Absent: the main one. */
  readonly account?: string;
  /** What a position cost, without costs and interest, in its own currency. With neither cost, its value at the opening. */
  readonly cost?: Decimal;
  /** The same in the fund's currency. */
  readonly fundCost?: Decimal;
}

/** A dividend, split, exchange or spin-off, for every fund that holds the instrument. */
export interface CorporateAction {
  /** Unique among corporate actions. */
  readonly id: string;
  /** The instrument. */
  readonly instrumentId: string;
  /** The kind of action. */
  readonly kind: 'dividend' | 'split' | 'exchange' | 'spin-off' | 'bonus' | 'capital-return' | 'redemption' | 'default';
  /** The first day on which the instrument trades without it. */
  readonly exDate: Day;
  /** When its cash is paid. Absent: it stays a receivable, but a redemption is paid at once. */
  readonly payDate?: Day;
  /** The gross cash for each old unit. */
  readonly amount?: Decimal;
  /** The currency of the cash. Absent: the instrument's. */
  readonly currency?: string;
  /** Withholding tax. */
  readonly taxPct?: Decimal;
  /** Units given for each oldUnits. */
  readonly newUnits?: Decimal;
  /** Units held for each newUnits. */
  readonly oldUnits?: Decimal;
  /** What an exchange or spin-off gives. An exchange with none is a takeover for cash. */
  readonly newInstrumentId?: string;
  /** The highest version counts, whatever the order of arrival. */
  readonly version: number;
  /** Whether this version withdraws the record. */
  readonly cancelled: boolean;
  /** With it the action is for that fund alone, and replaces the one with the same id and no fund. */
  readonly fundId?: string;
  /** With it, what the action gives is rounded down, and the fraction is paid at this price for a new unit. */
  readonly fractionPrice?: Decimal;
  /** The points of taxPct that can be claimed back. */
  readonly reclaimPct?: Decimal;
  /** The share of the settled nominal that a redemption repays. Absent: 100. */
  readonly pct?: Decimal;
  /** The price of a redemption, in percent. Absent: 100. */
  readonly price?: Decimal;
  /** The share of the holding's cost that a spin-off takes. Absent: 0. */
  readonly costPct?: Decimal;
}

/** A price as it was quoted. With no id it replaces the one with the same instrument, date, kind, source, time and fund. */
export interface Price {
  /** The instrument. */
  readonly instrumentId: string;
  /** The day of the price. */
  readonly date: Day;
  /** The price; for debt, clean and in percent. */
  readonly price: Decimal;
  /** Absent: the one that the instrument had on the price's date. */
  readonly currency?: string;
  /** The kind of price. index-ratio is an indexed bond's ratio of that date, and delta an option's, for the limits. */
  readonly kind: 'close' | 'trade' | 'bid' | 'ask' | 'composite' | 'estimate' | 'override' | 'index-ratio' | 'delta';
  /** The exchange or vendor. */
  readonly source?: string;
  /** HH:MM:SS, of a trade. */
  readonly time?: string;
  /** The quantity traded. */
  readonly volume?: Decimal;
  /** Tells apart trades of one second, and lets a later version change any field. */
  readonly id?: string;
  /** The only fund that may use it. Absent: all. */
  readonly fundId?: string;
  /** Why. An estimate or override needs one. */
  readonly reason?: string;
  /** A lower version never replaces a higher. With no id, the same version does. */
  readonly version: number;
  /** Whether this version withdraws the record. */
  readonly cancelled: boolean;
}

/** An exchange or interest rate. It replaces the one with the same date, kind, base, quote, days and source. */
export interface Rate {
  /** The day from which it is valid. */
  readonly date: Day;
  /** The base currency. */
  readonly base: string;
  /** Spot: 1 base = rate x quote. Forward: points, in the rate's own units. Interest: percent a year. */
  readonly rate: Decimal;
  /** The quote currency of a spot rate or of points. */
  readonly quote?: string;
  /** The kind of rate. */
  readonly kind: 'spot' | 'forward' | 'interest';
  /** The tenor of points or of an interest rate. */
  readonly days?: number;
  /** Who published it, such as ECB or HNB. */
  readonly source?: string;
  /** A lower version never replaces a higher. The same version does. */
  readonly version: number;
  /** Whether this version withdraws the rate. */
  readonly cancelled: boolean;
}

/** A purchase or sale, a bid in a public offer, a deposit, a repo or an FX contract. */
export interface Trade {
  /** Unique within its kind and its fund. */
  readonly id: string;
  /** The fund. */
  readonly fundId: string;
  /** The kind of trade. */
  readonly kind:
    | 'buy'
    | 'sell'
    | 'offer-bid'
    | 'deposit'
    | 'repo'
    | 'reverse-repo'
    | 'fx-spot'
    | 'fx-forward'
    | 'exercise'
    | 'lapse';
  /** The day on which it counts. */
  readonly tradeDate: Day;
  /** The day on which its cash moves. Absent: the trade date. */
  readonly settleDate?: Day;
  /** What is bought, sold or bid for. */
  readonly instrumentId?: string;
  /** How much; the nominal, for debt. For exercise and lapse, the options or rights that are closed. */
  readonly quantity?: Decimal;
  /** The price; for debt, clean and in percent. */
  readonly price?: Decimal;
  /** The currency of the price, amount and costs. Absent: the instrument's, else the fund's. */
  readonly currency?: string;
  /** Commissions and taxes. */
  readonly costs?: Decimal;
  /** On a buy, the id of the bid that it allots. */
  readonly ref?: string;
  /** A bid, a deposit's or repo's principal, or the currency bought. */
  readonly amount?: Decimal;
  /** A deposit's or repo's simple interest. */
  readonly ratePct?: Decimal;
  /** When a deposit or repo is repaid. A deposit with none is at call. */
  readonly maturityDate?: Day;
  /** A deposit's or repo's day count. */
  readonly dayCount: 'ACT/ACT-ICMA' | 'ACT/ACT-ISDA' | 'ACT/365F' | 'ACT/360' | '30/360' | '30E/360' | '30U/360';
  /** The amount sold in an FX contract. */
  readonly counterAmount?: Decimal;
  /** The currency sold. Absent: the fund's. */
  readonly counterCurrency?: string;
  /** The highest version counts, whatever the order of arrival. */
  readonly version: number;
  /** Whether this version withdraws the record. */
  readonly cancelled: boolean;
  /** The bank account. Absent: the main one. */
  readonly account?: string;
  /** Of debt: the interest as confirmed, which is paid in place of the computed one. */
  readonly accrued?: Decimal;
  /** The currency of the costs of a purchase, sale or exercise. Absent: the trade's. */
  readonly costsCurrency?: string;
  /** The class that an FX contract belongs to. Absent: none. */
  readonly classId?: string;
  /** Of a deposit or an FX contract, for the limits. */
  readonly counterparty?: string;
}

/** Cash that no trade, order or fee accounts for. */
export interface CashMovement {
  /** Unique within its kind and its fund. */
  readonly id: string;
  /** The fund. */
  readonly fundId: string;
  /** The day on which it moved. */
  readonly date: Day;
  /** settle turns a part of the balance ref into cash. confirm says how the item ref really settled, and closes it. margin is variation margin on the future ref. */
  readonly kind: 'income' | 'expense' | 'settle' | 'confirm' | 'margin' | 'transfer';
  /** Positive for what the kind names; for margin, if received. A confirm of 0 writes its item off. */
  readonly amount: Decimal;
  /** Absent: the fund's; for confirm the item's, and for margin the future's. */
  readonly currency?: string;
  /** What it was for: the balance, item or future. */
  readonly ref?: string;
  /** The highest version counts, whatever the order of arrival. */
  readonly version: number;
  /** Whether this version withdraws the record. */
  readonly cancelled: boolean;
  /** The bank account. Absent: the main one, or for confirm the item's. */
  readonly account?: string;
  /** Where a transfer goes. Absent: the main account. */
  readonly toAccount?: string;
}

/** An expense accrued beside the computed fees, or the payment of a fee. */
export interface FeeAccrual {
  /** Unique within its kind and its fund. */
  readonly id: string;
  /** The fund. */
  readonly fundId: string;
  /** The day on which it is booked, or from which it is spread. */
  readonly date: Day;
  /** The liability. Computed ones are management, depositary, performance, entry and exit. */
  readonly name: string;
  /** A negative accrual reverses. */
  readonly amount: Decimal;
  /** Absent: the fund's. */
  readonly currency?: string;
  /** The class that bears it. Absent: the whole fund. */
  readonly classId?: string;
  /** Whether it adds to the liability or pays it. */
  readonly kind: 'accrue' | 'pay';
  /** The last calendar day over which it is spread. */
  readonly untilDate?: Day;
  /** The highest version counts, whatever the order of arrival. */
  readonly version: number;
  /** Whether this version withdraws the record. */
  readonly cancelled: boolean;
  /** The bank account that pays. Absent: the main one. */
  readonly account?: string;
}

/** An investor's order. A payment that comes later is its next version, with paidAt. */
export interface Order {
  /** Unique within its kind and its fund. */
  readonly id: string;
  /** The fund. */
  readonly fundId: string;
  /** The investor. */
  readonly investorId: string;
  /** The kind of order. */
  readonly kind: 'subscribe' | 'redeem' | 'switch' | 'transfer';
  /** When it was received. */
  readonly receivedAt: Instant;
  /** Absent: the fund's only class. */
  readonly classId?: string;
  /** Money, in the class's currency. A subscription needs it. */
  readonly amount?: Decimal;
  /** Units to give up. With neither amount nor units: all that the investor holds. */
  readonly units?: Decimal;
  /** When a subscription's money came in. */
  readonly paidAt?: Instant;
  /** The class that a switch goes to. */
  readonly toClassId?: string;
  /** The investor that a transfer goes to. */
  readonly toInvestorId?: string;
  /** The highest version counts, whatever the order of arrival. */
  readonly version: number;
  /** Whether this version withdraws the record. */
  readonly cancelled: boolean;
  /** If it cannot deal by then, it is refused. */
  readonly expiresAt?: Instant;
  /** Whether investors choose their own ids, as in ISO 20022. An id that another investor has used then becomes <investorId>/<id>. */
  readonly idPerInvestor?: boolean;
  /** The bank account that its money goes through. Absent: the main one. */
  readonly account?: string;
}

/** What two people decided. */
export interface Decision {
  /** Unique within its kind and its fund. */
  readonly id: string;
  /** The fund. */
  readonly fundId: string;
  /** The valuation day that it is for. */
  readonly date: Day;
  /** Lift a hold, write an asset down, distribute, accept the open compensation plan, split a class's units, or void a wrong takeover. */
  readonly kind: 'approve' | 'impair' | 'distribute' | 'compensate' | 'split' | 'void';
  /** Who made it. */
  readonly by: string;
  /** Who approved it: someone else. */
  readonly approvedBy: string;
  /** Why. */
  readonly reason: string;
  /** The code of the hold to lift, or the instrument or trade to write down. */
  readonly ref?: string;
  /** The class that distributes, or is split. Absent: the fund's only one. */
  readonly classId?: string;
  /** The write-down, in percent of amortised cost. */
  readonly pct?: Decimal;
  /** The distribution a unit; or the NAV that an approval is of. */
  readonly amount?: Decimal;
  /** When the distribution is paid. */
  readonly payDate?: Day;
  /** The highest version counts, whatever the order of arrival. */
  readonly version: number;
  /** Whether this version withdraws the record. */
  readonly cancelled: boolean;
  /** The currency of a distribution: the fund's or the class's. Absent: the fund's. */
  readonly currency?: string;
  /** The units that a split gives for each oldUnits. */
  readonly newUnits?: Decimal;
  /** See newUnits. */
  readonly oldUnits?: Decimal;
}

/** A class's price from before the fund was taken on, for its returns and risk classes. It changes no NAV. */
export interface PastPrice {
  /** The fund. */
  readonly fundId: string;
  /** The class. Absent: the fund's only one. */
  readonly classId?: string;
  /** The day. */
  readonly date: Day;
  /** In the class's currency, adjusted for the distributions and splits of that time. */
  readonly price: Decimal;
  /** The highest version counts, whatever the order of arrival. */
  readonly version: number;
  /** Whether this version withdraws the record. */
  readonly cancelled: boolean;
}

/** Asks for every valuation day up to a date to be struck. */
export interface Trigger {
  /** Unique among a fund's triggers. */
  readonly id: string;
  /** The last day to strike. */
  readonly date: Day;
  /** Absent: all funds. */
  readonly fundId?: string;
  /** With fewer live trades of that date, the day is held. */
  readonly expectedTrades?: number;
  /** With fewer live orders received on that date, the day is held. */
  readonly expectedOrders?: number;
  /** The highest version counts, whatever the order of arrival. */
  readonly version: number;
  /** Whether this version withdraws the record. */
  readonly cancelled: boolean;
  /** Whether a fund stops, with no hold, before a day that would have a late-price warning. */
  readonly stopAtLatePrice?: boolean;
}

/** A fund's valuation day: steps a, b and f. */
export interface Valuation {
  /** The fund. */
  readonly fundId: string;
  /** The valuation day. */
  readonly date: Day;
  /** 1, and one more each time that compensation publishes the day again. */
  readonly revision: number;
  /** The fund's currency. */
  readonly currency: string;
  /** All assets. */
  readonly totalAssets: Decimal;
  /** Unsettled purchases, derivatives of negative value, overdrafts. */
  readonly investmentLiabilities: Decimal;
  /** Cash owed under repos. */
  readonly epmLiabilities: Decimal;
  /** Unpaid fees, expenses and charges. */
  readonly feeLiabilities: Decimal;
  /** Money for units not yet issued; redemptions and distributions not yet paid. */
  readonly unitLiabilities: Decimal;
  /** The four kinds together. */
  readonly totalLiabilities: Decimal;
  /** Assets less liabilities. */
  readonly nav: Decimal;
  /** The value of the units issued. */
  readonly issuedValue: Decimal;
  /** The value of the units redeemed. */
  readonly redeemedValue: Decimal;
  /** The NAV, plus the value issued, less the value redeemed. */
  readonly navAfterDealing: Decimal;
  /** What the day's fees were charged on, before funds of the same manager are left out. */
  readonly feeBase: Decimal;
  /** The trigger that asked for the day. */
  readonly triggerId: string;
  /** Follows from the event's identity, and is the same in every run. */
  readonly eventId: string;
  /** The sum of what is at stake in the day's warnings. */
  readonly doubt?: Decimal;
}

/** A class's price and units on a valuation day: steps c, e and f. */
export interface UnitPrice {
  /** The fund. */
  readonly fundId: string;
  /** The class. */
  readonly classId: string;
  /** The valuation day. */
  readonly date: Day;
  /** 1, and one more each time that compensation publishes the day again. */
  readonly revision: number;
  /** The fund's currency. */
  readonly currency: string;
  /** The class's NAV. */
  readonly nav: Decimal;
  /** Units in issue before the day's dealing. */
  readonly unitsBefore: Decimal;
  /** The NAV a unit, never swung. */
  readonly price: Decimal;
  /** The class's currency. */
  readonly denomination: string;
  /** The price in the class's currency. */
  readonly denominatedPrice: Decimal;
  /** What subscriptions deal at, in the class's currency. */
  readonly issuePrice: Decimal;
  /** What redemptions deal at, in the class's currency. */
  readonly redemptionPrice: Decimal;
  /** Units issued. */
  readonly unitsIssued: Decimal;
  /** Units redeemed. */
  readonly unitsRedeemed: Decimal;
  /** Units in issue after dealing. */
  readonly unitsAfter: Decimal;
  /** The class's NAV after dealing. */
  readonly navAfterDealing: Decimal;
  /** Decimal places of the fund's prices. */
  readonly priceDecimals: number;
  /** Decimal places of the fund's units. */
  readonly unitDecimals: number;
  /** Follows from the event's identity, and is the same in every run. */
  readonly eventId: string;
  /** What the class distributed that day, for each unit of the day, in the fund's currency. */
  readonly distribution?: Decimal;
  /** On the day of a split: the new units for each old one. */
  readonly split?: Decimal;
}

/** An order that dealt: step d. Each leg of a switch, and each part that a gate lets through, is one. */
export interface SettledOrder {
  /** The order. */
  readonly orderId: string;
  /** The fund. */
  readonly fundId: string;
  /** The class. */
  readonly classId: string;
  /** The investor; of a transfer, the giver. */
  readonly investorId: string;
  /** The kind of order. */
  readonly kind: 'subscribe' | 'redeem' | 'switch' | 'transfer';
  /** Whether the investor gets the units or gives them up. */
  readonly side: 'in' | 'out';
  /** The valuation day. */
  readonly date: Day;
  /** The class's currency. */
  readonly currency: string;
  /** The price that it dealt at. */
  readonly price: Decimal;
  /** Units issued, redeemed or moved. */
  readonly units: Decimal;
  /** The money paid in, or the value of the units given up. */
  readonly grossAmount: Decimal;
  /** The entry or exit charge, owed to the manager. */
  readonly charge: Decimal;
  /** What the order leaves in the fund. */
  readonly levy: Decimal;
  /** The gross less the charge and the levy. */
  readonly netAmount: Decimal;
  /** When a redemption is paid. */
  readonly payDate?: Day;
  /** The investor's units of the class afterwards. */
  readonly unitsHeld: Decimal;
  /** Units that a gate made wait. */
  readonly unitsDeferred: Decimal;
  /** Decimal places of the fund's prices. */
  readonly priceDecimals: number;
  /** Decimal places of the fund's units. */
  readonly unitDecimals: number;
  /** Follows from the event's identity, and is the same in every run. */
  readonly eventId: string;
  /** Who receives the units of a transfer. */
  readonly toInvestorId?: string;
}

/** A step in an order's life. All of a fund's steps are in one partition, in order. */
export interface OrderStatus {
  /** The order. Absent only if the message could not be read. */
  readonly orderId?: string;
  /** Its fund. */
  readonly fundId?: string;
  /** The version concerned. */
  readonly version?: number;
  /** The investor. */
  readonly investorId?: string;
  /** The valuation day of the step. Absent if it was refused on arrival. */
  readonly date?: Day;
  /** change-refused: this message was refused, and the order stands as it was. */
  readonly status:
    'accepted' | 'waiting-for-payment' | 'deferred' | 'settled' | 'cancelled' | 'refused' | 'change-refused';
  /** The rejection's code, or gate or suspended. */
  readonly code?: string;
  /** Why, in words. */
  readonly reason?: string;
  /** When it is due to deal. */
  readonly dealDate?: Day;
  /** When the money of a cancelled or refused order is paid back. */
  readonly refundDate?: Day;
  /** Follows from the event's identity, and is the same in every run. */
  readonly eventId: string;
}

/** An asset or liability. A day's lines add up to its NAV, and each can be recomputed from itself. */
export interface ValuationLine {
  /** The fund. */
  readonly fundId: string;
  /** The valuation day. */
  readonly date: Day;
  /** 1, and one more each time that compensation publishes the day again. */
  readonly revision: number;
  /** An instrument's or contract's kind, cash, receivable, or one of the four payables. */
  readonly kind: string;
  /** The instrument, trade, order, fee or currency. */
  readonly ref: string;
  /** The instrument's name. */
  readonly name?: string;
  /** Its ISIN. */
  readonly isin?: string;
  /** The quantity, nominal or principal. */
  readonly quantity?: Decimal;
  /** The price used, after any adjustment, to 12 places. */
  readonly price?: Decimal;
  /** localValue is quantity x price x multiplier, unless there are workings. */
  readonly multiplier?: Decimal;
  /** The day of the price. */
  readonly priceDate?: Day;
  /** Its source. */
  readonly priceSource?: string;
  /** How it was valued. */
  readonly method: string;
  /** The article behind the method, in the fund's edition. */
  readonly article: string;
  /** The written reason of an override, estimate or impairment. */
  readonly reason?: string;
  /** The arithmetic of localValue, where a product does not give it. */
  readonly workings?: string;
  /** The line's own currency. */
  readonly currency: string;
  /** Its value in that currency, without accrued interest. */
  readonly localValue: Decimal;
  /** Accrued interest. */
  readonly accrued?: Decimal;
  /** The arithmetic of accrued. */
  readonly accruedWorkings?: string;
  /** What a holding gained since the last valuation, from its price alone. */
  readonly localGain?: Decimal;
  /** The exchange rate, to 12 places, for reading. */
  readonly rate: Decimal;
  /** value is (localValue + accrued) x rateTimes / rateOver, rounded. Absent in the fund's currency. */
  readonly rateTimes?: Decimal;
  /** See rateTimes. */
  readonly rateOver?: Decimal;
  /** The day of the rate; of a cross, its older leg's. */
  readonly rateDate?: Day;
  /** Its source. */
  readonly rateSource?: string;
  /** The currency of value. */
  readonly fundCurrency: string;
  /** In the fund's currency; negative for a liability. */
  readonly value: Decimal;
  /** Follows from the event's identity, and is the same in every run. */
  readonly eventId: string;
  /** The bank account of cash. Absent: the main one. */
  readonly account?: string;
  /** The class that an FX contract belongs to. */
  readonly classId?: string;
  /** Of an indexed bond: what its price and interest are multiplied by. */
  readonly indexRatio?: Decimal;
  /** When a receivable or payable is due. */
  readonly dueDate?: Day;
  /** What a holding cost, in the fund's currency. */
  readonly cost?: Decimal;
  /** Its localValue in the fund's currency, less its cost. */
  readonly unrealised?: Decimal;
}

/** A double entry, in the currency of what it books. */
export interface JournalEntry {
  /** The fund. */
  readonly fundId: string;
  /** The valuation day that booked it. */
  readonly date: Day;
  /** Its number within the day. */
  readonly entry: number;
  /** The account debited. */
  readonly debit: string;
  /** The account credited. */
  readonly credit: string;
  /** Always positive. */
  readonly amount: Decimal;
  /** The amount's currency. */
  readonly currency: string;
  /** The instrument, trade, order or fee concerned. */
  readonly ref?: string;
  /** The record or rule behind it. */
  readonly cause: string;
  /** Follows from the event's identity, and is the same in every run. */
  readonly eventId: string;
  /** The account debited, in the full chart of accounts. debit is its group. */
  readonly debitAccount?: string;
  /** The same for credit. */
  readonly creditAccount?: string;
  /** The amount in the fund's currency. An entry that only revalues has this, and an amount of 0. */
  readonly fundAmount?: Decimal;
  /** The fund's currency. */
  readonly fundCurrency?: string;
  /** The class that alone bears it. */
  readonly classId?: string;
  /** Of an entry for a late record: the struck day that lacked it. */
  readonly belongsTo?: Day;
  /** Of a day that is struck again after a void: its valuation's revision. */
  readonly revision?: number;
}

/** Why a class's price moved since the last valuation day. The parts add up to price less previousPrice. */
export interface PriceMove {
  /** The fund. */
  readonly fundId: string;
  /** The class. */
  readonly classId: string;
  /** The valuation day. */
  readonly date: Day;
  /** The last valuation day. */
  readonly previousDate: Day;
  /** Its price as published. */
  readonly previousPrice: Decimal;
  /** The day's price. */
  readonly price: Decimal;
  /** From the holdings' prices. */
  readonly market: Decimal;
  /** From exchange rates. */
  readonly currency: Decimal;
  /** From interest, dividends and other income. */
  readonly income: Decimal;
  /** From fees, computed or accrued. */
  readonly fees: Decimal;
  /** From trading costs and expenses paid in cash. */
  readonly costs: Decimal;
  /** From late records and compensation. */
  readonly corrections: Decimal;
  /** From distributions. */
  readonly distributions: Decimal;
  /** From what the last dealing left in the class, and from rounding. */
  readonly dealing: Decimal;
  /** Decimal places of the fund's prices. */
  readonly priceDecimals: number;
  /** Follows from the event's identity, and is the same in every run. */
  readonly eventId: string;
}

/** Something that holds a day, or that is worth a look. */
export interface Finding {
  /** The fund. */
  readonly fundId: string;
  /** The valuation day. */
  readonly date: Day;
  /** What was found. */
  readonly code: string;
  /** Whether it kept the price back. */
  readonly severity: 'hold' | 'warning';
  /** The instrument, currency, class or record concerned. */
  readonly ref?: string;
  /** What is wrong, by how much, and what would lift it. */
  readonly message: string;
  /** Follows from the event's identity, and is the same in every run. */
  readonly eventId: string;
  /** How far the NAV may be off for it, in the fund's currency. */
  readonly atStake?: Decimal;
  /** The fund's currency, where there is a stake. */
  readonly currency?: string;
  /** Of an approved hold: who made the decision. */
  readonly by?: string;
  /** Who approved that decision. */
  readonly approvedBy?: string;
  /** Why. */
  readonly reason?: string;
}

/** An input that was refused. */
export interface Rejection {
  /** Its kind. */
  readonly record: string;
  /** Its id, if that could be read. */
  readonly id?: string;
  /** Its fund, if that could be read. */
  readonly fundId?: string;
  /** Why, as a code. */
  readonly code: string;
  /** Why, in words. */
  readonly message: string;
  /** The file and line, or the topic, partition and offset. */
  readonly where: string;
  /** Follows from the event's identity, and is the same in every run. */
  readonly eventId: string;
}

/** A published price that later knowledge shows to be wrong. */
export interface Restatement {
  /** The fund. */
  readonly fundId: string;
  /** The class. */
  readonly classId: string;
  /** The day of the price. */
  readonly date: Day;
  /** Its latest published revision. */
  readonly publishedPrice: Decimal;
  /** What would have been struck had everything been known in time. */
  readonly correctPrice: Decimal;
  /** The error, in percent of the published price. */
  readonly errorPct: Decimal;
  /** Whether the day's orders are compensated. */
  readonly material: boolean;
  /** The valuation day that booked the late record. */
  readonly foundOn: Day;
  /** The late records. */
  readonly cause: string;
  /** Decimal places of the fund's prices. */
  readonly priceDecimals: number;
  /** Follows from the event's identity, and is the same in every run. */
  readonly eventId: string;
  /** The currency of the two prices: the one that orders dealt in, unless only the price in the fund's currency was wrong. */
  readonly currency?: string;
}

/** A row of a compensation plan. A plan replaces any earlier one that was not accepted. */
export interface Compensation {
  /** The fund. */
  readonly fundId: string;
  /** The class. */
  readonly classId: string;
  /** The valuation day that made the plan. */
  readonly foundOn: Day;
  /** The order that dealt at a wrong price. */
  readonly orderId: string;
  /** Its investor. */
  readonly investorId: string;
  /** The day on which it dealt. */
  readonly date: Day;
  /** Who owes. */
  readonly payer: 'manager' | 'fund' | 'investor';
  /** Who is owed. */
  readonly payee: 'manager' | 'fund' | 'investor';
  /** The fund's currency. */
  readonly currency: string;
  /** Cash owed. Absent in a correction of units. */
  readonly amount?: Decimal;
  /** The correction of units, signed. */
  readonly units?: Decimal;
  /** Whether the investor's cash in the plan is too small to pay. */
  readonly waived: boolean;
  /** When the plan must be carried out. */
  readonly dueDate: Day;
  /** Decimal places of the fund's units. */
  readonly unitDecimals: number;
  /** Follows from the event's identity, and is the same in every run. */
  readonly eventId: string;
}

/** One holder's part of a distribution. If the distribution is changed or cancelled, the row comes again with its figures negated. */
export interface HolderDistribution {
  /** The fund. */
  readonly fundId: string;
  /** The class. */
  readonly classId: string;
  /** The distribution's date. */
  readonly date: Day;
  /** The holder. */
  readonly investorId: string;
  /** Held on the evening before. */
  readonly units: Decimal;
  /** The currency that it is owed in. */
  readonly currency: string;
  /** Rounded down. */
  readonly amount: Decimal;
  /** When it is due, unless it is reinvested. */
  readonly payDate?: Day;
  /** The units that it bought. */
  readonly unitsReinvested?: Decimal;
  /** The decision to distribute. */
  readonly decisionId: string;
  /** The decimal places of units. */
  readonly unitDecimals: number;
  /** The same in every run. */
  readonly eventId: string;
}

/** What left a holding, and what it gained over its cost. If a late record changes it, the row comes again with its figures negated, and then anew. */
export interface RealisedGain {
  /** The fund. */
  readonly fundId: string;
  /** The day that books it. */
  readonly date: Day;
  /** The holding. */
  readonly instrumentId: string;
  /** The trade, corporate action or item. */
  readonly ref: string;
  /** What left; negative if a short position was covered. */
  readonly quantity: Decimal;
  /** The fund's currency. */
  readonly currency: string;
  /** Without costs and interest. */
  readonly proceeds: Decimal;
  /** What that quantity cost. */
  readonly cost: Decimal;
  /** Proceeds less cost. */
  readonly gain: Decimal;
  /** The gain in the instrument's currency, converted. */
  readonly priceGain: Decimal;
  /** The rest of the gain. */
  readonly currencyGain: Decimal;
  /** The same in every run. */
  readonly eventId: string;
}

/** A limit on a struck day: each ref that is in breach or near, or else the largest. */
export interface LimitCheck {
  /** The fund. */
  readonly fundId: string;
  /** The valuation day. */
  readonly date: Day;
  /** The limit's name. */
  readonly limit: string;
  /** The issuer, body or other value that it is for. Absent: the whole fund. */
  readonly ref?: string;
  /** In the fund's currency; days, for wam and wal. */
  readonly value: Decimal;
  /** The fund's currency. */
  readonly currency: string;
  /** Of the NAV before dealing; for wam and wal, of the days allowed. */
  readonly pct: Decimal;
  /** The least that is allowed. */
  readonly minPct?: Decimal;
  /** The most that is allowed. */
  readonly maxPct?: Decimal;
  /** near is above nine tenths of a maximum. */
  readonly status: 'ok' | 'near' | 'breach';
  /** A breach is active from the first day on which the fund's trades made or deepened it. */
  readonly cause?: 'passive' | 'active';
  /** The first day of the breach's unbroken run. */
  readonly since?: Day;
  /** Where the law sets it. Absent for a limit of the prospectus. */
  readonly article?: string;
  /** The same in every run. */
  readonly eventId: string;
}

/** A step in a compensation plan's life. Only the rows of a plan whose last step is open or accepted are owed. */
export interface PlanStatus {
  /** The fund. */
  readonly fundId: string;
  /** Names the plan: its rows in compensations have this foundOn. */
  readonly foundOn: Day;
  /** The valuation day of the step. */
  readonly date: Day;
  /** open: it waits for a compensate decision. replaced: a later plan stands in its place. withdrawn: no error is material any more. */
  readonly status: 'open' | 'accepted' | 'replaced' | 'withdrawn';
  /** The first day whose price it corrects. */
  readonly firstDay: Day;
  /** When its rows are due. */
  readonly dueDate: Day;
  /** The fund's. */
  readonly currency: string;
  /** What investors are paid in all, without what is waived. */
  readonly toInvestors: Decimal;
  /** What the fund is paid in all. */
  readonly toFund: Decimal;
  /** Follows from the event's identity, and is the same in every run. */
  readonly eventId: string;
}

/** What one transaction of serve saw. With the input topics it lets anyone repeat the work. */
export interface Receipt {
  /** The shard, which is also the partition of every output in the transaction. */
  readonly shard: number;
  /** JSON: for each input partition, the first offset that was not seen. */
  readonly cut: string;
  /** JSON: for each partition of triggers, the first offset that the shard had not yet answered. */
  readonly triggersFrom: string;
  /** The funds that were worked on. */
  readonly fundIds: readonly string[];
  /** Whether every trigger below the cut is now answered. */
  readonly answered: boolean;
  /** How many of the shard's funds are now held. */
  readonly heldFunds: number;
  /** How many days back a correction was restated. */
  readonly keepDays: number;
  /** Whether triggers for days that had not begun were taken. */
  readonly allowFuture: boolean;
  /** Follows from the event's identity, and is the same in every run. */
  readonly eventId: string;
}
