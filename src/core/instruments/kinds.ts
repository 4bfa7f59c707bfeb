import { required } from '../basics/collections';
import type { Instrument } from '../model/records';
import { DEBT } from './debt/kind';
import { FUTURE } from './future';
import type { InstrumentKind } from './kind';
import { FUND_UNIT, INDEX, OPTION, OTC, RIGHT, SHARE } from './priced';

/** A new kind of instrument is one file beside this one, and one entry here. */
export const INSTRUMENT_KINDS: ReadonlyMap<string, InstrumentKind> = new Map([
  ['equity', SHARE],
  ['etf', SHARE],
  ['fund', FUND_UNIT],
  ['bond', DEBT],
  ['bill', DEBT],
  ['future', FUTURE],
  ['option', OPTION],
  ['right', RIGHT],
  ['otc', OTC],
  ['index', INDEX],
]);

export const kindOf = ({ kind }: Instrument): InstrumentKind =>
  required(INSTRUMENT_KINDS.get(kind), 'a kind of instrument');
