/** A page's address: the query of a live page, and the fragment of one in a report file. */

import type { Day } from '../core/basics/days';
import { NotFound } from './published';

export const VIEWS = [
  'portfolio',
  'limits',
  'orders',
  'corrections',
  'returns',
  'statement',
  'reconciliations',
  'refusals',
  'steps',
  'lines',
] as const;

export interface Address {
  readonly fund?: string;
  readonly view?: (typeof VIEWS)[number];
  readonly date?: Day;
  readonly year?: string;
  readonly investor?: string;
  /** Of a day's orders, only those of this order or investor. */
  readonly only?: string;
  /** Of a long table, from 1. */
  readonly page?: number;
  /** What to search for. */
  readonly q?: string;
}

const NAMES = ['fund', 'view', 'date', 'year', 'investor', 'only', 'page', 'q'] as const;

export function queryOf(address: Address): string {
  const given = NAMES.filter((name) => address[name] !== undefined && !(name === 'page' && address.page === 1));
  return new URLSearchParams(given.map((name): [string, string] => [name, String(address[name])])).toString();
}

const FORMS: Partial<Record<keyof Address, RegExp>> = {
  view: new RegExp(`^(${VIEWS.join('|')})$`),
  date: /^[12]\d{3}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])$/,
  year: /^[12]\d{3}$/,
  page: /^[1-9]\d{0,6}$/,
};

/** The browser keeps a table's `filter` in the address for itself. */
export function addressOf(query: URLSearchParams): Address {
  const given = [...query].filter(([name]) => name !== 'filter');
  const wrong = given.find(
    ([name, value]) => !NAMES.some((known) => known === name && (FORMS[known]?.test(value) ?? true)),
  );
  if (wrong) throw new NotFound(`No page has ${wrong[0]}=${wrong[1]} in its address.`);
  return Object.fromEntries(given.map(([name, value]) => [name, name === 'page' ? Number(value) : value]));
}
