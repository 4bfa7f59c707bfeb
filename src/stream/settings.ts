import type { RecordKind } from '../records/schemas';

export interface Tls {
  /** PEM texts. */
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
}

/** The user and password are the client's id and secret. */
export interface OauthSettings {
  readonly mechanism: 'oauthbearer';
  readonly tokenUrl: string;
  readonly username: string;
  readonly password: string;
  readonly scope?: string;
}

/** Where the servers are. */
export interface Settings {
  readonly brokers: readonly string[];
  readonly registryUrl: string;
  /** redis://, redis+cluster:// or redis+sentinel://, each with rediss for TLS. */
  readonly redisUrl: string;
  /** Of topics, the consumer group, transactional ids and Redis keys. */
  readonly prefix: string;
  readonly kafkaTls?: Tls;
  readonly sasl?:
    | OauthSettings
    | {
        readonly mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512';
        readonly username: string;
        readonly password: string;
      };
  readonly registryTls?: Tls;
  readonly registryAuth?: { readonly username: string; readonly password: string };
  readonly redisTls?: Tls;
  readonly redisPassword?: string;
}

/** The ports of `npm run stack` and of docker-compose.yml, which keep clear of any servers already on the machine. */
export const DEFAULT_SETTINGS: Settings = {
  brokers: ['127.0.0.1:19092'],
  registryUrl: 'http://127.0.0.1:18081',
  redisUrl: 'redis://127.0.0.1:16379',
  prefix: 'navstrike',
};

/** `closes` holds the funds' state, and is navstrike's own. */
export type TopicKind = RecordKind | 'closes';

export const topicOf = ({ prefix }: Pick<Settings, 'prefix'>, kind: TopicKind): string => `${prefix}.${kind}`;

/** An address as it may be shown: without its user and password. */
export const withoutCredentials = (url: string): string => url.replace(/(:\/\/).*@/, '$1');

/** Something that whoever runs navstrike must put right. Its message is one line, and says what. */
export class OperatorError extends Error {}

export function reasonOf(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return reasonOf(error.errors[0]);
  return (error instanceof Error ? error.message : String(error))
    .replaceAll(/\s+/g, ' ')
    .replaceAll(/(:\/\/)[^/\s]*@/g, '$1');
}
