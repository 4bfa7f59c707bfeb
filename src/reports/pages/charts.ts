/** Small SVG charts. Only here does a figure become a float: to be a pixel. */
import { type Day, dayNumber } from '../../core/basics/days';
import type { Decimal } from '../../core/basics/decimal';
import { h, type Html, type Tone } from './html';

export interface Point {
  readonly date: Day;
  readonly value: Decimal;
}

const WIDTH = 420;
const HEIGHT = 170;
const LEFT = 54;
const RIGHT = 10;
const TOP = 8;
const BOTTOM = 22;

function ticksOf(low: number, high: number): number[] {
  const rough = (high - low || Math.abs(high) / 100 || 1) / 3;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.max(Math.ceil(high / step) - first, 1) + 1 }, (_, index) => (first + index) * step);
}

const IN_FULL = new Intl.NumberFormat('en', { maximumSignificantDigits: 6 });
const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 6 });

/** `bound` is drawn as a line across. */
export function chart(title: string, points: readonly Point[], shape: 'line' | 'bars', bound?: Decimal): Html {
  const first = points[0];
  const last = points.at(-1);
  if (!first || !last) return h``;
  const values = points.map(({ value }) => value.toNumber());
  const shown = [...values, ...(shape === 'bars' ? [0] : []), ...(bound ? [bound.toNumber()] : [])];
  const ticks = ticksOf(Math.min(...shown), Math.max(...shown));
  const low = ticks[0] ?? 0;
  const high = ticks.at(-1) ?? 1;
  const format = Math.max(-low, high) < 20_000 ? IN_FULL : COMPACT;
  const days = dayNumber(last.date) - dayNumber(first.date) + 1;
  const slot = (WIDTH - LEFT - RIGHT) / days;
  const x = (date: Day): string => (LEFT + slot * (dayNumber(date) - dayNumber(first.date) + 0.5)).toFixed(1);
  const y = (value = 0): string =>
    (HEIGHT - BOTTOM - ((value - low) / (high - low)) * (HEIGHT - TOP - BOTTOM)).toFixed(1);

  const grid = ticks.map(
    (tick) =>
      h`<path class="grid" d="M${LEFT} ${y(tick)}H${WIDTH - RIGHT}"/><text x="${LEFT - 6}" y="${y(tick)}" dy="4" text-anchor="end">${format.format(tick)}</text>`,
  );
  const bars = (sign: number): string =>
    points
      .map(({ date }, index) =>
        Math.sign(values[index] ?? 0) === sign ? `M${x(date)} ${y(0)}V${y(values[index])}` : '',
      )
      .join('');
  const width = Math.min(Math.max(slot * 0.7, 0.6), 18).toFixed(1);
  const marks =
    shape === 'bars'
      ? h`<path class="in" stroke-width="${width}" d="${bars(1)}"/><path class="out" stroke-width="${width}" d="${bars(-1)}"/>`
      : h`<polyline points="${points.map(({ date }, index) => `${x(date)},${y(values[index])} `)}"/><circle r="3" cx="${x(last.date)}" cy="${y(values.at(-1))}"/>`;
  const across = bound && h`<path class="bound" d="M${LEFT} ${y(bound.toNumber())}H${WIDTH - RIGHT}"/>`;
  const dates = h`<text x="${LEFT}" y="${HEIGHT - 4}">${first.date}</text><text x="${WIDTH - RIGHT}" y="${HEIGHT - 4}" text-anchor="end">${last.date}</text>`;
  const label = `${title}, from ${first.value.toString()} on ${first.date} to ${last.value.toString()} on ${last.date}`;
  return h`<figure><figcaption>${title}</figcaption><svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${label}">${grid}${across}${marks}${dates}</svg></figure>`;
}

/** A bar in a table's cell. `share` is of its whole length, which is one. */
export function bar(share: Decimal, tone: Tone = 'fine'): Html {
  const length = Math.min(Math.abs(share.toNumber()), 1) * 100;
  return h`<svg class="bar ${tone}" viewBox="0 0 100 8" preserveAspectRatio="none" aria-hidden="true"><path d="M0 4H100"/><path d="M0 4H${length.toFixed(1)}"/></svg>`;
}

export const charts = (figures: readonly Html[]): Html => h`<div class="charts">${figures}</div>`;
