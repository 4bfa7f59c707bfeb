/** Settings, from flags or from NAVSTRIKE_* variables. Secrets are never flags, which other users of a machine can read. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import { readFileSync } from 'node:fs';
import { parseDate } from '../book/cells/dates';
import type { Day } from '../core/basics/days';
import { DEFAULT_POLICY } from '../engine/intake/arrivals';
import { DEFAULT_SETTINGS, OperatorError, type Settings, type Tls } from '../stream/settings';

export const DEFAULT_PORT = 9464;

/** `--redis-url` is also NAVSTRIKE_REDIS_URL. */
export function setting(flags: string, description: string, fallback?: string | number): Option {
  const option = new Option(flags, description);
  option.env(`NAVSTRIKE_${option.name().toUpperCase().replaceAll('-', '_')}`);
  return fallback === undefined ? option : option.default(fallback);
}

export const wholeNumber =
  (least: number, most: number) =>
  (text: string): number => {
    if (!/^\d+$/.test(text) || Number(text) < least || Number(text) > most)
      throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
    return Number(text);
  };

export function day(text: string): Day {
  const parsed = parseDate(text, undefined, 'UTC');
  if (!parsed) throw new InvalidArgumentError('Write it like 2025-03-31.');
  return parsed;
}

export const keepDays = (): Option =>
  setting('--keep-days <days>', 'how far back a correction is restated', DEFAULT_POLICY.keepDays).argParser(
    wholeNumber(7, 36_500),
  );

export const futureDays = (): Option =>
  setting('--future-days <what>', 'days that have not begun; allow them only in a simulation', 'refuse').choices([
    'refuse',
    'allow',
  ]);

export const json = (): Option => new Option('--json', 'print JSON, with decimals as text');

export function command(parent: Command, usage: string, description: string, ...examples: string[]): Command {
  const lines = examples.map((example) => `  navstrike ${example}`);
  return parent
    .command(usage)
    .description(description)
    .addHelpText('after', `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.join('\n')}`);
}

export interface ServerFlags {
  readonly brokers: string;
  readonly registryUrl: string;
  readonly redisUrl: string;
  readonly prefix: string;
}

export const withServers = (of: Command): Command =>
  of
    .addOption(setting('--brokers <list>', 'Kafka brokers, with commas between', DEFAULT_SETTINGS.brokers.join()))
    .addOption(setting('--registry-url <url>', 'the schema registry', DEFAULT_SETTINGS.registryUrl))
    .addOption(
      setting(
        '--redis-url <url>',
        'redis://, redis+cluster:// or redis+sentinel://; rediss for TLS',
        DEFAULT_SETTINGS.redisUrl,
      ),
    )
    .addOption(
      setting('--prefix <name>', 'of topics, the group, transactional ids and Redis keys', DEFAULT_SETTINGS.prefix),
    );

/** From NAVSTRIKE_<name>, or from the file that NAVSTRIKE_<name>_FILE names. */
export function secret(name: string): string | undefined {
  const value = process.env[`NAVSTRIKE_${name}`];
  const file = process.env[`NAVSTRIKE_${name}_FILE`];
  try {
    return (file ? readFileSync(file, 'utf8').replace(/\r?\n$/, '') : value) || undefined;
  } catch (error) {
    throw new OperatorError(`NAVSTRIKE_${name}_FILE cannot be read: ${(error as NodeJS.ErrnoException).code ?? ''}`);
  }
}

function tlsOf(server: string): Tls | undefined {
  const tls = { ca: secret(`${server}_CA`), cert: secret(`${server}_CERT`), key: secret(`${server}_KEY`) };
  return (tls.ca ?? tls.cert) !== undefined || /^(true|1)$/i.test(process.env[`NAVSTRIKE_${server}_TLS`] ?? '')
    ? tls
    : undefined;
}

function credentialsOf(server: string): { username: string; password: string } | undefined {
  const username = secret(`${server}_USER`);
  const password = secret(`${server}_PASSWORD`);
  if (username !== undefined && password !== undefined) return { username, password };
  if ((username ?? password) !== undefined)
    throw new OperatorError(`NAVSTRIKE_${server}_USER and NAVSTRIKE_${server}_PASSWORD go together.`);
  return undefined;
}

function saslOf(): Settings['sasl'] {
  const credentials = credentialsOf('KAFKA');
  const mechanism = (process.env.NAVSTRIKE_KAFKA_SASL ?? 'scram-sha-512').toLowerCase();
  if (mechanism === 'plain' || mechanism === 'scram-sha-256' || mechanism === 'scram-sha-512')
    return credentials && { mechanism, ...credentials };
  if (mechanism !== 'oauthbearer')
    throw new OperatorError('NAVSTRIKE_KAFKA_SASL must be plain, scram-sha-256, scram-sha-512 or oauthbearer.');
  const { NAVSTRIKE_KAFKA_TOKEN_URL: tokenUrl = '', NAVSTRIKE_KAFKA_SCOPE: scope } = process.env;
  if (credentials && URL.canParse(tokenUrl)) return { mechanism, tokenUrl, scope, ...credentials };
  throw new OperatorError(
    "oauthbearer needs NAVSTRIKE_KAFKA_TOKEN_URL, and the client's id and secret in NAVSTRIKE_KAFKA_USER and NAVSTRIKE_KAFKA_PASSWORD.",
  );
}

export function settingsOf({ brokers, registryUrl, redisUrl, prefix }: ServerFlags): Settings {
  if (!/^[\w.-]{1,200}$/.test(prefix))
    throw new OperatorError('The prefix may have only letters, digits, ".", "_" and "-".');
  if (!URL.canParse(registryUrl) || !/^https?:/.test(registryUrl))
    throw new OperatorError('The registry URL must be like http://host:8081');
  return {
    brokers: brokers.split(',').map((broker) => broker.trim()),
    registryUrl,
    redisUrl,
    prefix,
    kafkaTls: tlsOf('KAFKA'),
    sasl: saslOf(),
    registryTls: tlsOf('REGISTRY'),
    registryAuth: credentialsOf('REGISTRY'),
    redisTls: tlsOf('REDIS'),
    redisPassword: secret('REDIS_PASSWORD'),
  };
}

export const threads = (what: string, fallback: number): Option =>
  setting('--threads <n>', `${what}; each takes memory`, fallback).argParser(wholeNumber(1, 64));
