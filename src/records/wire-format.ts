/** Confluent's wire format: a zero and the schema's id in four bytes, or a one and its GUID in sixteen. Then comes Avro. */

export const HEADER_BYTES = 5;
const GUID_HEADER_BYTES = 17;

/** A number, or a GUID as text. */
export type SchemaId = number | string;

export const headerBytesOf = (message: Buffer): number => (message[0] === 1 ? GUID_HEADER_BYTES : HEADER_BYTES);

/** Undefined if the message is not in that format. */
export function schemaIdOf(message: Buffer | null): SchemaId | undefined {
  if (!message || message.length < headerBytesOf(message)) return undefined;
  if (message[0] === 1)
    return message.toString('hex', 1, GUID_HEADER_BYTES).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  return message[0] === 0 ? message.readUInt32BE(1) : undefined;
}
