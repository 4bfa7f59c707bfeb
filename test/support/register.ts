import { evenings, fund, knownOn, merged, MON, opening, redeem, THU, TUE, WED } from './books';

const lot = (n: number, more = {}) => opening('units', { id: `L${n}`, ref: `I${n}`, quantity: 1, ...more });

/**
 * 12,000 investors with a unit each, which takes three pages. Before the first day, the lot of I6000 is raised to 11,
 * that of I7000 is cancelled, the row of I11000 turns into EUR 100 of cash, and I5 gets two more lots, of 1 and 2. That
 * leaves 12,011 units for EUR 1,201,100: a price of 100. A change that comes later is refused, and holds Thursday.
 */
export const largeRegister = () =>
  merged(
    fund({ cash: 1_201_000, units: 0 }),
    opening('units', { ref: 'I5', quantity: 1 }),
    { openings: Array.from({ length: 12_000 }, (_, n) => lot(n).openings![0]!) },
    opening('units', { ref: 'I5', quantity: 2 }),
    lot(9000),
    lot(6000, { version: 2, quantity: 11 }),
    lot(7000, { version: 2, cancelled: true }),
    opening('cash', { id: 'L11000', version: 2, amount: 100 }, MON),
    redeem('FIRST', TUE, 3, { investorId: 'I5' }),
    redeem('GONE', TUE, 1, { investorId: 'I7000' }),
    redeem('NEXT', WED, 10, { investorId: 'I6000' }),
    lot(8000, knownOn(WED)),
    lot(8001, { version: 2, quantity: 2, ...knownOn(THU) }),
    evenings(TUE, WED, THU),
  );
