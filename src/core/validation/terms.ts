import { HUNDRED, isPositive, RECORD_SCALE, ZERO } from '../basics/decimal';
import { isMinorUnit } from '../basics/money';
import { isTimeZone } from '../basics/time-zones';
import type { ClassFee, ClassTerms, FundTerms, OwnLimit } from '../model/records';
import { classesOf, type TermsHistory } from '../model/terms';
import { aboveZero, currencyFault, notNegative, percentFault, type Problem } from './fields';

const MOST_WORKING_DAYS = 260;

const first = (problems: readonly Problem[]): Problem => problems.find((problem) => problem !== undefined);

const within = (name: string, value: number, most: number): Problem =>
  value >= 0 && value <= most ? undefined : `${name} is ${value}; it must be from 0 to ${most}`;

const clock = (name: string, time: string | undefined): Problem =>
  time === undefined || /^(([01]\d|2[0-3]):[0-5]\d|24:00)$/.test(time)
    ? undefined
    : `${name} is "${time}"; write it as HH:MM`;

const major = (name: string, currency: string | undefined): Problem =>
  currencyFault(name, currency) ?? (isMinorUnit(currency ?? '') ? `${name} must not be a minor unit` : undefined);

const isRepeated = (names: readonly unknown[]): boolean => new Set(names).size < names.length;

/** The other computed fees have terms of their own, and the last name is one that stored state cannot carry. */
const RESERVED_FEES = ['performance', 'entry', 'exit', '__proto__'];

function faultInFee({ name, ratePct, bands, minimumAYear }: ClassFee): Problem {
  const ends = (bands ?? []).map(({ upTo }) => upTo);
  const isRising = ends.slice(0, -1).every((upTo, index) => upTo?.gt(ends[index - 1] ?? ZERO));
  const problem = first([
    RESERVED_FEES.includes(name) ? 'name is taken' : undefined,
    (ratePct === undefined) === (ends.length === 0) ? 'ratePct or bands is needed, and not both' : undefined,
    percentFault('ratePct', ratePct),
    ...(bands ?? []).map((band) => percentFault('bands.ratePct', band.ratePct)),
    isRising && ends.at(-1) === undefined ? undefined : 'bands.upTo must rise from band to band, and the last has none',
    notNegative('minimumAYear', minimumAYear),
  ]);
  return problem && `${problem}, in fee ${name}`;
}

function faultInLimit({ name, minPct, maxPct }: OwnLimit): Problem {
  const problem = first([
    (minPct ?? maxPct) === undefined ? 'minPct or maxPct is needed' : undefined,
    notNegative('minPct', minPct),
    notNegative('maxPct', maxPct),
    minPct && maxPct?.lt(minPct) ? 'maxPct is below minPct' : undefined,
  ]);
  return problem && `${problem}, in limit ${name}`;
}

function faultInClass(terms: ClassTerms, index: number, all: readonly ClassTerms[]): Problem {
  const { id, initialPrice, performanceFee, exitFees } = terms;
  const problem = first([
    all.findIndex((other) => other.id === id) < index ? 'id is used twice' : undefined,
    major('currency', terms.currency),
    initialPrice && !isPositive(initialPrice) ? 'initialPrice must be above zero' : undefined,
    ...(['managementFeePct', 'depositaryFeePct', 'entryFeePct'] as const).map((name) =>
      percentFault(name, terms[name]),
    ),
    ...exitFees.map(({ ratePct }) => percentFault('exitFees.ratePct', ratePct)),
    exitFees.some(({ heldUnderDays }) => heldUnderDays < 1) ? 'exitFees.heldUnderDays must be above zero' : undefined,
    percentFault('performanceFee.ratePct', performanceFee?.ratePct),
    percentFault('performanceFee.hurdlePct', performanceFee?.hurdlePct),
    isRepeated((terms.fees ?? []).map(({ name }) => name)) ? 'fees has a name twice' : undefined,
    ...(terms.fees ?? []).map(faultInFee),
  ]);
  return problem && `${problem}, in class ${id}`;
}

export function faultInTerms(terms: FundTerms): Problem {
  const { swing, levy, spread } = terms;
  const tools = (['swing', 'levy', 'spread'] as const).filter((tool) => terms[tool]);
  return first([
    major('currency', terms.currency),
    isTimeZone(terms.timeZone)
      ? undefined
      : `timeZone is "${terms.timeZone}"; it must be an IANA name, such as Europe/Zagreb`,
    clock('cutOff', terms.cutOff),
    clock('strikeAt', terms.strikeAt),
    within('priceDecimals', terms.priceDecimals, RECORD_SCALE),
    within('unitDecimals', terms.unitDecimals, RECORD_SCALE),
    within('redemptionPayDays', terms.redemptionPayDays, MOST_WORKING_DAYS),
    within('noticeDays', terms.noticeDays, MOST_WORKING_DAYS),
    ...(['maxPriceMovePct', 'maxDoubtPct', 'instrumentMovePct', 'debtMovePct', 'benchmarkGapPct'] as const).map(
      (name) => notNegative(name, terms[name]),
    ),
    percentFault('maxStalePct', terms.maxStalePct, HUNDRED),
    percentFault('gatePct', terms.gatePct, HUNDRED),
    percentFault('redemptionFeePct', terms.redemptionFeePct),
    notNegative('swing.thresholdPct', swing?.thresholdPct),
    percentFault('swing.factorPct', swing?.factorPct),
    notNegative('levy.thresholdPct', levy?.thresholdPct),
    percentFault('levy.factorPct', levy?.factorPct),
    percentFault('spread.issuePct', spread?.issuePct),
    percentFault('spread.redeemPct', spread?.redeemPct),
    tools.length > 1 ? `${tools.join(' and ')} are both on; a fund uses one anti-dilution tool at a time` : undefined,
    isRepeated((terms.accounts ?? []).map(({ id }) => id))
      ? 'accounts has an id twice, or two entries with none'
      : undefined,
    isRepeated((terms.ownLimits ?? []).map(({ name }) => name)) ? 'ownLimits has a name twice' : undefined,
    ...(terms.ownLimits ?? []).map(faultInLimit),
    aboveZero('holdingYears', terms.holdingYears),
    ...terms.classes.map(faultInClass),
  ]);
}

/** What new terms change that cannot change. */
export function contradiction(terms: FundTerms, others: TermsHistory): Problem {
  for (const other of others) {
    if (other.currency !== terms.currency)
      return `currency is ${terms.currency}, but the fund's is ${other.currency} and cannot change`;
    for (const { id, currency = terms.currency } of classesOf(terms)) {
      const known = classesOf(other).find((candidate) => candidate.id === id);
      const was = known?.currency ?? other.currency;
      if (known && was !== currency)
        return `currency of class ${id} is ${currency}, but it was ${was} and cannot change`;
    }
  }
  return undefined;
}
