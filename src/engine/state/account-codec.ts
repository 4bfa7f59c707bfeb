/**
 * An account is written whole whenever its investor deals, so its moves take a few small integers each. As MessagePack, a
 * fund's busy accounts cost more to store than all the rest of its day.
 */
import { dayNumber, dayOfNumber } from '../../core/basics/days';
import type { Move } from '../../core/ledger/register';
import type { ByteReader, ByteWriter } from '../../records/bytes';
import { decimalFromDigits } from '../../records/decimal-digits';
import type { InvestorAccount } from './sections';

/** For each move: its two dates, its class if that is not the last one's, and the sign, exponent and words of its units. */
function writeMoves(writer: ByteWriter, moves: readonly Move[]): void {
  let lastDate = 0;
  let lastClass: string | undefined;
  writer.varint(moves.length);
  for (const { date, classId, since, units } of moves) {
    writer.varint(dayNumber(date) - lastDate).varint((lastDate = dayNumber(date)) - dayNumber(since));
    if (classId === lastClass) writer.varint(0);
    else writer.varint(1).text((lastClass = classId));
    writer.varint(units.s * units.d.length).varint(units.e);
    for (const word of units.d) writer.varint(word);
  }
}

function readMoves(reader: ByteReader): Move[] {
  let date = 0;
  let classId = '';
  return reader.repeat(reader.varint(), () => {
    const since = dayOfNumber((date += reader.varint()) - reader.varint());
    if (reader.varint() === 1) classId = reader.text();
    const signedLength = reader.varint();
    const exponent = reader.varint();
    const words = reader.repeat(Math.abs(signedLength), () => reader.varint());
    return {
      date: dayOfNumber(date),
      classId,
      since,
      units: decimalFromDigits(Math.sign(signedLength), exponent, words),
    };
  });
}

export function writeAccount(writer: ByteWriter, { moves, correct }: InvestorAccount): ByteWriter {
  writeMoves(writer, moves);
  if (correct) writeMoves(writer.varint(correct.epoch), correct.moves);
  return writer;
}

export function readAccount(reader: ByteReader): InvestorAccount {
  const moves = readMoves(reader);
  return reader.isDone ? { moves } : { moves, correct: { epoch: reader.varint(), moves: readMoves(reader) } };
}
