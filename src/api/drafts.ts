import type { Decimal } from '../core/basics/decimal';
import type { InputKind } from '../core/model/events';
import type { Inputs } from '../core/model/records';

type Plain<T, Name = ''> = T extends Decimal
  ? Decimal | string
  : Name extends 'receivedAt' | 'paidAt' | 'expiresAt'
    ? Date | string
    : T extends readonly (infer Item)[]
      ? readonly Plain<Item>[]
      : T extends object
        ? { readonly [K in keyof T]?: Plain<T[K], K> }
        : T;

/** A record to send. Decimals are text or `Decimal`s, never numbers. Fields with a default may be left out. */
export type Draft<K extends InputKind> = Plain<Inputs[K]>;

/** A book in memory, by kind of record. */
export type Records = { readonly [K in InputKind]?: readonly (Draft<K> & { readonly recordedAt?: Date | string })[] };
