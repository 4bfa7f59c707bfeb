/** What the manual says of the code stays true. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FINDING_CODES } from '../../src/core/model/findings';
import { REFUSAL_CODES } from '../../src/core/model/refusals';

const ROOT = join(__dirname, '../..');
const read = (...path: string[]) => readFileSync(join(ROOT, ...path), 'utf8');
const PAGES = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));

test.each([...PAGES.map((name) => `docs/${name}`), 'README.md'])('every file that %s links to exists', (page) => {
  const links = [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, path]) => path!);
  expect(links.filter((path) => !existsSync(join(ROOT, page, '..', path)))).toEqual([]);
});

test('each article names the file that carries it out, and that file cites it', () => {
  const rows = read('docs/articles.md')
    .split('\n')
    .filter((line) => /^\| (\d|Compensation)/.test(line))
    .map((line) => line.split('|'));
  expect(rows.length).toBeGreaterThan(30);
  for (const [, article, , code, tests] of rows) {
    const paths = (cell: string) => [...cell.matchAll(/\]\(\.\.\/([^)]+)\)/g)].map(([, path]) => path!);
    const [number] = /\d+/.exec(article!)!;
    const cites = paths(code!).some((path) => new RegExp(`Art\\. (\\S+, )*(\\S+ and )?${number}\\b`).test(read(path)));
    expect([article, cites, paths(tests!).length > 0]).toEqual([article, true, true]);
  }
});

describe.each([...FINDING_CODES, ...REFUSAL_CODES])('the code %s', (code) => {
  const tests = readdirSync(join(ROOT, 'test'), { recursive: true, encoding: 'utf8' }).filter((path) =>
    path.endsWith('.test.ts'),
  );

  test('is in the manual, and has a test', () => {
    expect(PAGES.some((page) => read('docs', page).includes(`\`${code}\``))).toBe(true);
    expect(tests.some((path) => new RegExp(`['\` ]${code}[ '\`]`).test(read('test', path)))).toBe(true);
  });
});
