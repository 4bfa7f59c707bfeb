/** A currency's sign or code beside a number, as banks and brokers write amounts. */

const CURRENCIES_BY_SIGN = new Map([
  ['€', ['EUR']],
  ['£', ['GBP']],
  ['$', ['USD', 'CAD', 'AUD', 'NZD', 'HKD', 'SGD', 'MXN']],
  ['US$', ['USD']],
  ['¥', ['JPY', 'CNY']],
  ['kn', ['HRK']],
  ['kr', ['SEK', 'NOK', 'DKK', 'ISK']],
  ['zł', ['PLN']],
  ['Kč', ['CZK']],
  ['Ft', ['HUF']],
  ['KM', ['BAM']],
  ['лв', ['BGN']],
  ['lei', ['RON']],
]);

const SIGN = `(${[...CURRENCIES_BY_SIGN.keys()].join('|').replaceAll('$', '\\$')}|[A-Z]{3})`;
const BEFORE = new RegExp(`^([-−+(]?) ?${SIGN} ?([-−(]?[\\d.,].*)$`, 'u');
const AFTER = new RegExp(`^(.*[\\d)-]) ?${SIGN}(\\)?)$`, 'u');
const ONLY_A_NUMBER = /^[-\d.,]*$/;

export function splitSign(text: string): { number: string; sign?: string } {
  if (ONLY_A_NUMBER.test(text)) return { number: text };
  const [, opening = '', sign, rest = ''] = BEFORE.exec(text) ?? AFTER.exec(text) ?? [];
  return sign === undefined ? { number: text } : { number: opening + rest, sign };
}

export const isSignOf = (sign: string, currency: string): boolean =>
  (CURRENCIES_BY_SIGN.get(sign) ?? [sign]).includes(currency);
