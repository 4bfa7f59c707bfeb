import { valueRecords } from '../../src/api/books';
import { Decimal } from '../../src/core/basics/decimal';
import { NotFound } from '../../src/reports/published';
import { MON, printed, TUE, WED } from '../support/books';

test('records in memory are valued, and give their reports as values', async () => {
  const { events, holds, reports } = await valueRecords({
    funds: [{ id: 'F', currency: 'EUR', rulebook: 'hr-2024' }],
    instruments: [{ id: 'X', kind: 'equity', currency: 'EUR' }],
    openings: [
      { fundId: 'F', date: MON, kind: 'position', ref: 'X', quantity: '100' },
      { fundId: 'F', date: MON, kind: 'units', ref: 'ANA', quantity: new Decimal(10) },
    ],
    prices: [
      { instrumentId: 'X', date: TUE, price: '10' },
      { instrumentId: 'X', date: WED, price: '10.5' },
    ],
    orders: [{ id: 'R', fundId: 'F', investorId: 'ANA', kind: 'redeem', receivedAt: `${WED}T10:00`, units: 'four' }],
  });
  expect([printed(events).prices, printed(events).refused, holds]).toEqual([
    ['100.0000', '105.0000'],
    ['R invalid'],
    [],
  ]);
  expect((await reports.register('F')).map(({ units }) => units.toString())).toEqual(['10']);
  expect((await reports.explain('F')).classes[0]!.market).toEqual(new Decimal(5));
  expect(await reports.export('reda.001', 'F', TUE)).toMatchObject([
    { name: `F-${TUE}-reda.001.xml`, content: expect.any(Buffer) },
  ]);
  await expect(reports.day('G')).rejects.toThrow(NotFound);
  await expect(valueRecords({ trade: [] } as object)).rejects.toThrow('did you mean trades?');
});
