/** Format 2 kept an investor's account in a form of its own, which is read as it is. */
import { dayOfNumber } from '../../core/basics/days';
import { decimalFromDigits } from '../../core/basics/decimal';
import type { Move } from '../../core/ledger/register';
import type { ByteReader } from '../../records/bytes';
import type { InvestorAccount } from './sections';

/** For each move: its two dates, its class if that is not the last one's, and the sign, exponent and words of its units. */
function readMoves(reader: ByteReader): Move[] {
  let date = 0;
  let classId = '';
  return reader.repeat(reader.varint(), () => {
    const since = dayOfNumber((date += reader.varint()) - reader.varint());
    if (reader.varint() === 1) classId = reader.text();
    const signedLength = reader.varint();
    const exponent = reader.varint();
    const words = reader.repeat(Math.abs(signedLength), () => reader.varint());
    return { date: dayOfNumber(date), classId, since, units: decimalFromDigits(signedLength < 0, exponent, words) };
  });
}

export function readOldAccount(reader: ByteReader): InvestorAccount {
  const moves = readMoves(reader);
  return reader.isDone ? { moves } : { moves, correct: { epoch: reader.varint(), moves: readMoves(reader) } };
}
