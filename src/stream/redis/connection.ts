import { createHash } from 'node:crypto';
import { Cluster, Redis, type RedisOptions } from 'ioredis';
import { Outage } from '../../engine/state/store';
import { OperatorError, reasonOf, withoutCredentials, type Settings } from '../settings';
import { within } from '../waiting';

/** The layout of keys and values in Redis. upgrade.ts brings an earlier one up to it. */
const FORMAT_VERSION = 3;

const CALL_TIMEOUT_MS = 8000;

/** Some hosted Redis takes no more arguments in one call. */
export const MOST_ARGUMENTS = 3900;

const URL_PARTS = /^redis(s)?(?:\+(cluster|sentinel))?:\/\/(?:([^:@/]*)(?::(.*))?@)?([^/@]+)(?:\/([^/]*))?$/;

export interface Script {
  readonly lua: string;
  readonly sha: string;
}

export const script = (lua: string): Script => ({ lua, sha: createHash('sha1').update(lua).digest('hex') });

export const behind = (): Outage => new Outage('Redis has lost some of its state, and is being refilled from Kafka');

function clientOf({ redisUrl, redisTls, redisPassword }: Settings): Redis | Cluster {
  const [, secure, mode, user, secret, hosts, path] = URL_PARTS.exec(redisUrl) ?? [];
  if (hosts === undefined)
    throw new OperatorError(
      'The Redis URL must be like redis://host:6379, redis+cluster://a:6379,b:6379 or redis+sentinel://a:26379,b:26379/name',
    );
  const nodes = hosts.split(',').map((node) => {
    const [, host = node, port = mode === 'sentinel' ? 26379 : 6379] = /^\[?(.*?)\]?:(\d+)$/.exec(node) ?? [];
    return { host, port: Number(port) };
  });
  const tls = secure ? (redisTls ?? {}) : undefined;
  const retryStrategy = (attempt: number): number => Math.min(50 * attempt, 500);
  const options = {
    username: user ? decodeURIComponent(user) : undefined,
    password: redisPassword ?? (secret && decodeURIComponent(secret)),
    tls,
    maxRetriesPerRequest: 2,
    socketTimeout: 30_000,
    // After a failover the old master answers as a replica.
    reconnectOnError: ({ message }) => message.includes('READONLY'),
  } satisfies RedisOptions;
  if (mode === 'cluster')
    return new Cluster(nodes, {
      lazyConnect: true,
      redisOptions: options,
      clusterRetryStrategy: retryStrategy,
      // A certificate names the host. ioredis would else look the name up itself, and connect to the address.
      ...(tls && { dnsLookup: (address, found) => found(null, address) }),
    });
  const address =
    mode === 'sentinel'
      ? {
          sentinels: nodes,
          name: path,
          sentinelUsername: options.username,
          sentinelPassword: options.password,
          sentinelTLS: tls,
          enableTLSForSentinelMode: !!tls,
          sentinelRetryStrategy: retryStrategy,
        }
      : { ...nodes[0], db: Number(path ?? 0) };
  return new Redis({ ...options, ...address, lazyConnect: true, retryStrategy });
}

/** All of navstrike's reads and writes are scripts, each on the keys of one hash tag, so each is atomic on a cluster too. */
export class RedisConnection {
  private lastError: unknown;

  private constructor(
    private readonly client: Redis | Cluster,
    readonly settings: Settings,
  ) {
    client.on('error', (error: unknown) => (this.lastError = error));
  }

  static async open(settings: Settings): Promise<RedisConnection> {
    const connection = new RedisConnection(clientOf(settings), settings);
    try {
      await within(10_000, 'connecting', connection.client.connect());
      await connection.checkFormat();
      return connection;
    } catch (error) {
      connection.close();
      throw error instanceof OperatorError
        ? error
        : new OperatorError(connection.describe(connection.lastError ?? error));
    }
  }

  close(): void {
    this.client.disconnect();
  }

  /** Strings in the reply come as buffers. Any failure is an `Outage`. */
  async run<T>(
    { lua, sha }: Script,
    keys: readonly string[],
    args: readonly (string | number | Buffer)[] = [],
  ): Promise<T> {
    // While a cluster moves a slot, a script would find some of its keys and miss others. With a key that never exists
    // among its own, neither node runs it until the move is over: they answer TRYAGAIN.
    const rest = [keys.length + 1, ...keys, `${keys[0] ?? ''}:never`, ...args];
    this.sendTogether();
    try {
      const reply = this.client.callBuffer('evalsha', [sha, ...rest]).catch((error: unknown) => {
        if (!reasonOf(error).includes('NOSCRIPT')) throw error;
        return this.client.callBuffer('eval', [lua, ...rest]);
      });
      return (await within(CALL_TIMEOUT_MS, 'a call', reply)) as T;
    } catch (error) {
      throw reasonOf(error).includes('BEHIND') ? behind() : new Outage(this.describe(error));
    }
  }

  /** An evicted key would be a fact gone missing behind an offset that says it is there. None of ours expires, so `volatile-` is safe. */
  async refuseEviction(): Promise<void> {
    for (const node of this.masters()) {
      const [, policy] =
        /maxmemory_policy:(\S+)/.exec(await within(CALL_TIMEOUT_MS, 'Redis', node.info('memory'))) ?? [];
      if (policy !== 'noeviction' && !policy?.startsWith('volatile-')) {
        throw new OperatorError(
          `Redis may evict keys (maxmemory-policy is ${policy ?? 'unknown'}), which could lose a fact in silence. Set it to noeviction.`,
        );
      }
    }
  }

  /** The calls that are made in one go, such as one to each bucket, share a write: that costs more than most scripts. */
  private sendTogether(): void {
    if (this.client instanceof Cluster || this.client.status !== 'ready') return;
    const { stream } = this.client;
    stream.cork();
    queueMicrotask(() => stream.uncork());
  }

  private masters(): Redis[] {
    return this.client instanceof Cluster ? this.client.nodes('master') : [this.client];
  }

  private describe(error: unknown): string {
    const fault = reasonOf(error).includes('TRYAGAIN')
      ? 'is moving a slot, and work waits until that is done'
      : 'cannot be reached';
    return `Redis at ${withoutCredentials(this.settings.redisUrl)} ${fault}: ${reasonOf(error)}`;
  }

  private async checkFormat(): Promise<void> {
    const stored = await within(CALL_TIMEOUT_MS, 'a call', this.client.get(formatKey(this.settings)));
    if (stored !== null && !(Number(stored) <= FORMAT_VERSION)) {
      throw new OperatorError(
        `Redis holds state of format ${stored}, and this navstrike reads format ${FORMAT_VERSION}. Upgrade navstrike.`,
      );
    }
  }

  async markFormat(): Promise<void> {
    await within(CALL_TIMEOUT_MS, 'Redis', this.client.set(formatKey(this.settings), FORMAT_VERSION));
  }
}

const formatKey = ({ prefix }: Settings): string => `${prefix}:format`;
