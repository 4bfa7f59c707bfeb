/** What `serve` answers over HTTP: health, metrics, and the live pages. It only reads. */
import { createHash, timingSafeEqual } from 'node:crypto';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { dayPage } from './pages/day';
import { documentOf, POLICY } from './pages/document';
import { fundPage } from './pages/fund';
import { h, queryOf, type Links, type Page } from './pages/html';
import { overviewPage } from './pages/overview';
import { NotFound, statusOf, type Published } from './published';
import { struckDay } from './struck-day';

export interface Site {
  readonly published: Published;
  readonly problems: () => string[];
  readonly metrics: () => Promise<string>;
  /** With one, the pages need it as a bearer token, or as the password that a browser asks for. */
  readonly token: string | undefined;
  readonly onError: (error: unknown) => string;
}

interface Answer {
  readonly status: number;
  readonly body: string;
  readonly headers?: Record<string, string>;
}

export const isLoopback = (host: string): boolean => /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

function refusal({ headers }: IncomingMessage, token: string | undefined): Answer | undefined {
  if (token === undefined) {
    // Another site can point its own name at 127.0.0.1, and have a visitor's browser read the pages for it.
    return isLoopback((headers.host ?? '').replace(/:\d+$/, ''))
      ? undefined
      : { status: 403, body: 'Without a token the pages answer only as localhost.\n' };
  }
  const [, scheme = '', credentials = ''] = /^(\w+) (.*)$/.exec(headers.authorization ?? '') ?? [];
  const given =
    scheme.toLowerCase() === 'basic'
      ? Buffer.from(credentials, 'base64')
          .toString()
          .replace(/^[^:]*:/, '')
      : credentials;
  if (timingSafeEqual(digest(given), digest(token))) return undefined;
  return {
    status: 401,
    body: 'The pages need the token, as the password.\n',
    headers: { 'WWW-Authenticate': 'Basic realm="navstrike"' },
  };
}

const links: Links = (fundId, date) => (date === '' ? undefined : `?${queryOf(fundId, date)}`);

async function pageAt(query: URLSearchParams, published: Published): Promise<Page> {
  const fundId = query.get('fund');
  const date = query.get('date');
  if (fundId === null) return overviewPage(await published.statuses(), links, Date.now());
  const status = await statusOf(published, fundId);
  return date === null
    ? fundPage(published, status, links, Date.now())
    : dayPage(await struckDay(published, status, date), links);
}

function shown(status: number, page: Page): Answer {
  const headers = {
    'Content-Type': 'text/html; charset=utf-8',
    'Content-Security-Policy': `${POLICY}; frame-ancestors 'none'`,
  };
  return {
    status,
    headers,
    body: documentOf(page, `Live, as of ${new Date().toISOString().slice(0, 19).replace('T', ' ')} UTC`),
  };
}

async function answer(request: IncomingMessage, site: Site): Promise<Answer> {
  if (request.method !== 'GET' && request.method !== 'HEAD')
    return { status: 405, body: 'This is read-only.\n', headers: { Allow: 'GET, HEAD' } };
  const [path, query] = (request.url ?? '').split('?');
  if (path === '/healthz') return { status: 200, body: 'ok\n' };
  if (path === '/metrics')
    return {
      status: 200,
      body: await site.metrics(),
      headers: { 'Content-Type': 'text/plain; version=0.0.4; charset=utf-8' },
    };
  if (path === '/readyz') {
    const problems = site.problems();
    return problems.length === 0 ? { status: 200, body: 'ready\n' } : { status: 503, body: `${problems.join('\n')}\n` };
  }
  if (path !== '/') return { status: 404, body: 'There are /, /healthz, /readyz and /metrics.\n' };
  try {
    return refusal(request, site.token) ?? shown(200, await pageAt(new URLSearchParams(query), site.published));
  } catch (error) {
    const [status, title, why] =
      error instanceof NotFound
        ? [404, 'Not found', error.message]
        : [503, 'Not available just now', site.onError(error)];
    return shown(status, { title, body: h`<nav><a href="?">Funds</a></nav><h1>${title}</h1><p>${why}</p>` });
  }
}

export function siteServer(site: Site): Server {
  return createServer((request, response) => {
    void answer(request, site)
      .catch((error: unknown): Answer => ({ status: 500, body: `${site.onError(error)}\n` }))
      .then(({ status, body, headers }) => {
        const common = {
          'Content-Type': 'text/plain; charset=utf-8',
          'Cache-Control': 'no-store',
          'X-Content-Type-Options': 'nosniff',
        };
        response.writeHead(status, { ...common, ...headers }).end(body);
      });
  });
}
