// `node files.js BOOK OUT COPY [decimals]`: parses the book's files, and writes as many rows as OUT has. Prints the
// milliseconds. With `decimals`, each amount is a Decimal in between, and papaparse writes; without, cells are only joined.
const { appendFileSync, readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { performance } = require('node:perf_hooks');
const Decimal = require('decimal.js');
const Papa = require('papaparse');
const { parse } = require('yaml');

const [book, out, copy, withDecimals] = process.argv.slice(2);
const read = (folder, name) => readFileSync(join(folder, name), 'utf8');

function tableOf(folder, name) {
  const [header, ...rows] = Papa.parse(read(folder, name)).data;
  if (!withDecimals) return rows;
  const { fields } = JSON.parse(read(join(__dirname, '../../../schemas'), name.replace('.csv', '.avsc')));
  const decimals = fields.filter(({ type }) => JSON.stringify(type).includes('"decimal"'));
  const columns = decimals.map((field) => header.indexOf(field.name)).filter((column) => column >= 0);
  for (const row of rows) for (const column of columns) row[column] &&= new Decimal(row[column]);
  return rows;
}

const textOf = withDecimals ? Papa.unparse : (rows) => rows.map((row) => row.join()).join('\n');

for (const name of readdirSync(book)) {
  if (name.endsWith('.csv')) tableOf(book, name);
  else parse(read(book, name));
}
let elapsed = performance.now();

for (const name of readdirSync(out).filter((file) => file.endsWith('.csv'))) {
  const rows = tableOf(out, name);
  const began = performance.now();
  for (let start = 0; start < rows.length; start += 1000)
    appendFileSync(join(copy, name), textOf(rows.slice(start, start + 1000)));
  elapsed += performance.now() - began;
}
console.log(elapsed);
