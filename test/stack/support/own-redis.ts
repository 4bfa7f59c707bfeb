import { startRedis, type LocalRedis } from '../../../tools/stack/redis';
import { scratch } from '../../support/books';
import { afterTest } from './deployment';

export const stopping = (...nodes: LocalRedis[]) =>
  afterTest(() => Promise.all(nodes.map(({ server }) => server.stop('SIGKILL'))));

export async function ownRedis(...lines: string[]) {
  const redis = await startRedis(scratch(), lines);
  stopping(redis);
  return { ...redis, env: { NAVSTRIKE_REDIS_URL: `redis://127.0.0.1:${redis.port}` } };
}
