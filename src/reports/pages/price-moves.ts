/** Why a day's prices moved: from the correct price of the day before to the price that stands now. */

import { type Decimal, ONE } from '../../core/basics/decimal';
import type { DaySummary } from '../../engine/state/summaries';
import { CAUSES } from '../day-tables';
import { figure, signed } from '../figures';
import { classIn, trueFundPrice } from '../history';
import type { DaySheet } from '../struck-day';
import { direction, type Html } from './html';
import { type Column, table } from './tables';

interface Step {
  readonly name: string;
  readonly figures: readonly (Decimal | undefined)[];
  readonly isPrice?: boolean;
}

/** The published moves start from the price first published. The part of `corrections` that only mends it is no move. */
export function priceMovesTable(
  { moves, valuation, terms }: DaySheet,
  day: DaySummary,
  before: DaySummary | undefined,
): Html {
  const classes = moves.map((move) => {
    const last = classIn(before, move.classId);
    const own = classIn(day, move.classId);
    const start = last
      ? trueFundPrice(last)
          .div(own?.split ?? ONE)
          .toDP(move.priceDecimals)
      : move.previousPrice;
    const isMended = last !== undefined && (last.correctFundPrice ?? last.firstPrice) !== undefined;
    return { move, own, start: isMended ? start : move.previousPrice };
  });
  const step = (
    name: string,
    of: (figures: (typeof classes)[number]) => Decimal | undefined,
    isPrice?: boolean,
  ): Step => ({ name, figures: classes.map(of), isPrice });
  const isMended = classes.some(({ move, start }) => !start.eq(move.previousPrice));
  const isRevised = classes.some(({ move, own }) => own && !own.fundPrice.eq(move.price));
  const isWrong = classes.some(({ own }) => own?.correctFundPrice);
  const steps = [
    step(`${isMended ? 'Correct price' : 'Price'} on ${moves[0]?.previousDate ?? ''}`, ({ start }) => start, true),
    ...(Object.keys(CAUSES) as (keyof typeof CAUSES)[]).map((cause) =>
      step(isRevised || isWrong ? `${CAUSES[cause]}, as first published` : CAUSES[cause], ({ move, start }) =>
        cause === 'corrections' ? move.corrections.minus(start).plus(move.previousPrice) : move[cause],
      ),
    ),
    ...(isRevised
      ? [step(`The error that revision ${day.revision} corrects`, ({ move, own }) => own?.fundPrice.minus(move.price))]
      : []),
    step(
      `${isWrong ? 'Published price' : 'Price'} on ${day.date}`,
      ({ move, own }) => own?.fundPrice ?? move.price,
      true,
    ),
    ...(isWrong
      ? [
          step('The known error', ({ own }) => own && trueFundPrice(own).minus(own.fundPrice)),
          step('Correct price', ({ own }) => own && trueFundPrice(own), true),
        ]
      : []),
  ];
  const columns: Column<Step>[] = [
    [`A unit, ${valuation.currency}`, ({ name }) => name],
    ...moves.map(({ classId }, index): Column<Step> => [
      `Class ${classId}`,
      ({ figures, isPrice }) =>
        isPrice
          ? figure(figures[index], terms.priceDecimals)
          : direction(signed(figure(figures[index], terms.priceDecimals))),
      'n',
    ]),
  ];
  return table('Why the price moved', columns, steps, { isStrong: ({ isPrice = false }) => isPrice });
}
