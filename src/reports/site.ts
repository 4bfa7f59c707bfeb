/** What `serve` answers over HTTP: health, metrics, and the live pages. It only reads. */
import { createHash, timingSafeEqual } from 'node:crypto';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { addressOf, queryOf } from './address';
import { documentOf, POLICY } from './pages/document';
import type { Links } from './pages/frame';
import { messagePage, type Page } from './pages/html';
import { pageAt } from './pages/router';
import { NotFound, type Published } from './published';

export interface Site {
  /** Called for each page. */
  readonly published: () => Published;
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

const links: Links = (address) => `?${queryOf(address)}`;

function shown(status: number, page: Page): Answer {
  const headers = {
    'Content-Type': 'text/html; charset=utf-8',
    'Content-Security-Policy': `${POLICY}; frame-ancestors 'none'`,
  };
  return {
    status,
    headers,
    body: documentOf(page, `Live, as of ${new Date().toISOString().slice(0, 19).replace('T', ' ')} UTC`, {
      isLive: true,
    }),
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
  const refused = refusal(request, site.token);
  if (refused) return refused;
  const context = { published: site.published(), links, origin: { kind: 'live' }, now: Date.now() } as const;
  try {
    if (path !== '/') throw new NotFound('There are /, /healthz, /readyz and /metrics.');
    return shown(200, await pageAt(addressOf(new URLSearchParams(query)), context));
  } catch (error) {
    return error instanceof NotFound
      ? shown(404, messagePage('Not found', error.message, '/'))
      : shown(503, messagePage('Not available just now', site.onError(error), '/'));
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
