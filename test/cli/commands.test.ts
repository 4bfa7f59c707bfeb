/** The built command line, on books. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { filesOf } from '../../src/book/writing';
import { navstrike, succeeded } from '../../tools/stack/navstrike';
import {
  bookOf,
  cash,
  fund,
  holding,
  merged,
  MON,
  price,
  redeem,
  scratch,
  subscribe,
  through,
  TUE,
  WED,
} from '../support/books';

const cli = (...args: string[]) => navstrike(args);
const json = async (...args: string[]) => JSON.parse((await cli(...args, '--json')).stdout);

const share = holding('X', 500, { isin: 'HRTESTRA0001', name: '=HYPERLINK("x")' });
const book = bookOf(
  filesOf(
    merged(
      fund(),
      share,
      price('X', TUE, 40),
      price('X', WED, 42),
      subscribe('S', TUE, 1200),
      redeem('R', WED, 100),
      through(WED),
    ),
  ),
);

test('init writes a book that run values', async () => {
  const folder = join(scratch(), 'new');
  const out = scratch();
  succeeded(await cli('init', folder));
  // Assets 50,000 + 44,000 + 10,000 + 5,000; less 4,010 to pay, 5,000 for units, and fees of 4.20 and 0.29 on 104,990.
  expect(await json('run', folder, '--out', out)).toMatchObject({ days: 1, settledOrders: 2, warnings: 0 });
  expect(readFileSync(join(out, 'unit-prices.csv'), 'utf8')).toContain('EUR,99985.51,1000.0000,99.9855,');
  expect(await cli('init', folder)).toMatchObject({ status: 1, stderr: expect.stringContaining('is not empty') });
});

test('the demo shows the six steps of five funds, and holds nothing', async () => {
  const { stdout } = succeeded(await cli('demo', '--out', scratch()));
  expect([stdout.match(/f {2}NAV after dealing/g)?.length, stdout]).toEqual([
    5,
    expect.stringContaining('0 rejections, 0 funds held'),
  ]);
});

test('the exit status is 2 for a held day, and 1 for a book that cannot be read', async () => {
  const held = bookOf(filesOf(merged(fund(), share, through(TUE))));
  expect(await cli('run', held, '--out', scratch())).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^Held \(missing-price\) F on 2025-09-02/),
  });
  expect(await json('status', '--book', held)).toMatchObject([{ lastStruck: null, holds: [{ ref: 'X' }] }]);
  expect(await cli('run', join(held, 'none'), '--out', scratch())).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no such book'),
  });
});

test('run says what is at stake in a fund with no limit, and what it took to be in the opening balances', async () => {
  const book = merged(
    fund({ cash: 50_000 }),
    holding('X', 1000),
    price('X', TUE, 50),
    price('X', TUE, 52, { source: 'VENDOR' }),
    cash('C', MON, 'income', 5),
    through(TUE),
  );
  const { stdout } = await navstrike(['run', bookOf(filesOf(book)), '--out', scratch()]);
  expect(stdout).toContain(
    `F has no maxDoubtPct, so it was not held on ${TUE}, with EUR 2,000.00 at stake (2.00% of its NAV).`,
  );
  expect(stdout).toContain('the opening balances are taken to have them: 1 record.');
});

test('every command has help with an example', async () => {
  const names = [...(await cli('--help')).stdout.matchAll(/^ {2}([a-z-]+) \[/gm)]
    .map(([, name]) => name!)
    .filter((name) => name !== 'help');
  expect(names).toHaveLength(21);
  for (const name of names)
    expect((await cli(name, '--help')).stdout).toMatch(new RegExp(`Examples?:\\n {2}navstrike ${name}`));
});

test('explain names the cause and the largest line', async () => {
  expect(await json('explain', 'F', WED, '--book', book)).toMatchObject({
    classes: [{ previousPrice: '120.0000', market: '0.9901', price: '120.9901' }],
    largestLines: [{ ref: 'X', gain: '1000' }],
  });
  expect(await cli('explain', 'F', '2025-09-09', '--book', book)).toMatchObject({
    status: 1,
    stderr: `F has no struck day 2025-09-09. Its last is ${WED}.\n`,
  });
});

test('the register is as of any struck day', async () => {
  const units = async (date: string) =>
    (await json('register', 'F', date, '--book', book)).holders.map((holder: any) => [
      holder.investorId,
      holder.units,
      holder.lots[0].since,
    ]);
  expect(await units(TUE)).toEqual([
    ['ANA', '1000', '2025-09-01'],
    ['IVO', '10', TUE],
  ]);
  expect((await units(WED))[0]).toEqual(['ANA', '900', '2025-09-01']);
});

test('reconcile lists the breaks, also what only one side has', async () => {
  const statement = join(scratch(), 'statement.csv');
  writeFileSync(
    statement,
    'Kind;Ref;Quantity;Amount\nposition;HRTESTRA0001;500;\nposition;Y;7;\ncash;;;101.199,50\nunits;ANA;900;\n',
  );
  const result = await cli('reconcile', 'F', WED, statement, '--book', book, '--json');
  expect([result.status, JSON.parse(result.stdout)]).toMatchObject([
    2,
    {
      compared: 5,
      breaks: [
        { ref: 'EUR', difference: '0.5' },
        { ref: 'Y', difference: '-7' },
        { ref: 'class A, IVO', ours: '10', theirs: '0' },
      ],
    },
  ]);
});

test('the NAV pack has figures as numbers, and no formula', async () => {
  const out = scratch();
  succeeded(await cli('export', 'xlsx', 'F', WED, '--book', book, '--out', out));
  const text = Object.values(unzipSync(readFileSync(join(out, readdirSync(out)[0]!))))
    .map((part) => strFromU8(part))
    .join();
  expect([text.includes('<v>120.9901</v>'), text.includes('>=HYPERLINK('), /<f[ >]/.test(text)]).toEqual([
    true,
    true,
    false,
  ]);
});
