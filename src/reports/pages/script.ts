/** What runs in the browser. A live page needs it only for its filter and its printed heading. */

/** The filter is kept in the address, so that Back finds it again. */
const FILTER = `
const main = document.querySelector('main');
const packed = new Map([...document.querySelectorAll('script[data-page]')].map((page) => [page.dataset.page, page]));
const query = () => new URLSearchParams(packed.size ? location.hash.slice(1) : location.search);

function filter(text) {
  const wanted = text.trim().toLowerCase();
  let found = 0;
  for (const table of main.querySelectorAll('[data-filter]')) {
    for (const rows of table.querySelectorAll(table.dataset.filter === 'tr' ? 'tbody:not(.total) tr' : 'tbody')) {
      rows.hidden = !rows.textContent.toLowerCase().includes(wanted);
      if (!rows.hidden) found++;
    }
    for (const total of table.querySelectorAll('.total')) total.hidden = wanted !== '';
  }
  const more = main.querySelector('.pager') ? ' on this page. Search finds an order or investor on any.' : '.';
  document.getElementById('matches').textContent = wanted ? (found ? found + ' found' : 'Nothing matches "' + text + '"') + more : '';
}

function opened(running) {
  document.documentElement.style.setProperty('--running', '"' + CSS.escape(running) + '"');
  const box = document.getElementById('filter');
  if (box) filter((box.value = query().get('filter') ?? ''));
}

addEventListener('input', ({ target }) => {
  if (target.id !== 'filter') return;
  filter(target.value);
  const address = query();
  if (target.value) address.set('filter', target.value);
  else address.delete('filter');
  history.replaceState(history.state, '', (packed.size ? '#' : '?') + address);
});

addEventListener('keydown', (event) => {
  const box = document.getElementById('filter') ?? document.getElementById('search');
  if (event.key !== '/' || !box || event.target.matches('input')) return;
  event.preventDefault();
  box.focus();
});

opened(main.dataset.running);
`;

/** A report file has each page packed, and an index to search. */
const REPORT = `
async function unpack(name) {
  const bytes = Uint8Array.from(atob(packed.get(name).textContent), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).json();
}

function showHits(index, text) {
  const wanted = text.toLowerCase();
  const hits = index.filter(([, id, , , names]) => (id + ' ' + names).toLowerCase().includes(wanted));
  hits.sort((a, b) => (b[1].toLowerCase() === wanted) - (a[1].toLowerCase() === wanted));
  for (const [href, id, ...others] of hits.slice(0, 500)) {
    const row = main.querySelector('tbody').insertRow();
    row.insertCell().append(href ? Object.assign(document.createElement('a'), { href, textContent: id }) : id);
    for (const other of others) row.insertCell().textContent = other;
    row.lastChild.className = 'why';
  }
  main.querySelector('.scroll').hidden = hits.length === 0;
  const count = hits.length > 500 ? 'The first 500 of ' + hits.length : hits.length || 'Nothing is';
  document.getElementById('found').textContent = count + ' found for "' + text + '".';
}

const first = { title: document.title, running: main.dataset.running, markup: packed.size ? main.innerHTML : '' };

async function show() {
  const { hash } = location;
  const address = query();
  address.delete('filter');
  const wanted = address.get('q')?.trim();
  const name = wanted ? 'search' : packed.has('#' + address) ? '#' + address : 'missing';
  const page = String(address) === '' ? first : await unpack(name);
  const index = wanted && (await unpack('index'));
  if (hash !== location.hash) return;
  document.title = page.title;
  main.innerHTML = page.markup;
  if (wanted) showHits(index, wanted);
  opened(page.running);
  main.querySelector('h1').focus({ preventScroll: true });
  if (history.state === null && query().has('filter')) document.getElementById('filter')?.scrollIntoView();
  else scrollTo(0, history.state ?? 0);
}

if (packed.size) {
  history.scrollRestoration = 'manual';
  addEventListener('hashchange', show);
  let settling;
  const keepPlace = () => history.replaceState(scrollY, '');
  addEventListener('scroll', () => {
    clearTimeout(settling);
    settling = setTimeout(keepPlace, 200);
  });
  addEventListener('popstate', () => clearTimeout(settling));
  addEventListener('click', keepPlace);
  addEventListener('submit', (event) => {
    event.preventDefault();
    keepPlace();
    const wanted = document.getElementById('search').value.trim();
    location.hash = wanted && new URLSearchParams({ q: wanted });
  });
  if (location.hash.length > 1 || history.state) show();
}
`;

export const SCRIPT = FILTER + REPORT;
