/** The `confirm` rows that a bank's entries prove. A person accepts them by adding them to the book, or sending them. */

import type { BankEntry } from '../../book/statements/statement';
import { groupBy } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import type { Money } from '../../core/basics/money';
import type { BankAccount, CashMovement, FundTerms } from '../../core/model/records';
import { plainName } from '../../core/model/refusals';

/** What is open, or has been settled by its due date and not confirmed. Its amount is negative if it is owed. */
export interface ConfirmableItem extends Money {
  readonly ref: string;
  readonly settledOn?: Day;
}

export const accountNamed = ({ accounts = [] }: FundTerms, name: string): BankAccount | undefined =>
  accounts.find(({ id, iban }) => id === name || (iban !== undefined && plainName(iban) === plainName(name)));

const words = (text: string): string =>
  ` ${text
    .toUpperCase()
    .replaceAll(/[^\p{L}\p{N}@-]+/gu, ' ')
    .trim()} `;

/** The one item that the entry's texts name, or else the one that has its amount. */
function itemOf(
  { amount, currency, texts }: BankEntry,
  items: readonly ConfirmableItem[],
): ConfirmableItem | undefined {
  const possible = items.filter((item) => item.amount.isNegative() === amount.isNegative());
  const text = words(texts.join(' '));
  // A name of digits alone is in too many texts by chance.
  const named = possible.filter(({ ref }) => /\D/.test(ref) && text.includes(words(ref)));
  const found =
    named.length > 0 ? named : possible.filter((item) => item.currency === currency && item.amount.eq(amount));
  return found.length === 1 ? found[0] : undefined;
}

/** An item that two entries fit is proved by neither. One that settled just as it was booked needs no row. */
export function confirmsProvedBy(
  entries: readonly BankEntry[],
  items: readonly ConfirmableItem[],
  terms: FundTerms,
): CashMovement[] {
  const isOurs = ({ account }: BankEntry): boolean =>
    !terms.accounts?.some(({ iban }) => iban) || accountNamed(terms, account) !== undefined;
  return [...groupBy(entries.filter(isOurs), (entry) => itemOf(entry, items))].flatMap(
    ([item, [entry, ...others]]): CashMovement[] => {
      if (!item || !entry || others.length > 0) return [];
      const { date, amount, currency } = entry;
      if (item.settledOn === date && item.currency === currency && item.amount.eq(amount)) return [];
      const { ref } = item;
      const account = accountNamed(terms, entry.account)?.id;
      return [
        {
          id: `confirm-${ref}`,
          fundId: terms.id,
          date,
          kind: 'confirm',
          amount: amount.abs(),
          currency,
          ref,
          account,
          version: 1,
          cancelled: false,
        },
      ];
    },
  );
}
