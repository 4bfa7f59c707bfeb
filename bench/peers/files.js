// `node files.js BOOK OUT COPY`: parses the book's files, and writes as many rows as OUT has. Prints the milliseconds.
const { appendFileSync, readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { performance } = require('node:perf_hooks');
const Papa = require('papaparse');
const { parse } = require('yaml');

const [book, out, copy] = process.argv.slice(2);
const read = (folder, name) => readFileSync(join(folder, name), 'utf8');

for (const name of readdirSync(book)) (name.endsWith('.csv') ? Papa.parse : parse)(read(book, name));
let elapsed = performance.now();

for (const name of readdirSync(out).filter((file) => file.endsWith('.csv'))) {
  const rows = Papa.parse(read(out, name)).data;
  const began = performance.now();
  for (let start = 0; start < rows.length; start += 1000) {
    appendFileSync(
      join(copy, name),
      rows
        .slice(start, start + 1000)
        .map((row) => row.join())
        .join('\n'),
    );
  }
  elapsed += performance.now() - began;
}
console.log(elapsed);
