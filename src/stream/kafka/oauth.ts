/** SASL OAUTHBEARER: a token from OAuth 2.0's client credentials grant (RFC 6749, 4.4). */
import { OperatorError, reasonOf, withoutCredentials, type OauthSettings } from '../settings';

const TIMEOUT_MS = 5000;

async function fetchToken({
  tokenUrl,
  username,
  password,
  scope,
}: OauthSettings): Promise<{ value: string; renewAt: number }> {
  const credentials = Buffer.from(`${encodeURIComponent(username)}:${encodeURIComponent(password)}`).toString('base64');
  const response = await fetch(tokenUrl, {
    method: 'POST',
    headers: { Authorization: `Basic ${credentials}` },
    body: new URLSearchParams({ grant_type: 'client_credentials', ...(scope !== undefined && { scope }) }),
    redirect: 'error',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const answer = (await response.json().catch(() => ({}))) as {
    access_token?: unknown;
    expires_in?: unknown;
    error?: unknown;
  };
  const { access_token: value, expires_in: seconds, error } = answer;
  if (!response.ok || typeof value !== 'string')
    throw new Error(`it answered ${response.status}${typeof error === 'string' ? `, ${error.slice(0, 100)}` : ''}`);
  return { value, renewAt: Date.now() + (1000 * (Number(seconds) || 0)) / 2 };
}

/** kafkajs asks for each connection, and before a session ends. A token is used for the first half of its life. */
export function tokenProvider(settings: OauthSettings): () => Promise<{ value: string }> {
  let token = { value: '', renewAt: 0 };
  return async () => {
    try {
      if (Date.now() >= token.renewAt) token = await fetchToken(settings);
      return { value: token.value };
    } catch (error) {
      throw new OperatorError(
        `No token came from ${withoutCredentials(settings.tokenUrl)}: ${reasonOf((error as Error).cause ?? error)}`,
      );
    }
  };
}
