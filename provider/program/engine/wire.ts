// Single fields of a protobuf message, as bytes. The SDK's classes would decode the whole message, and
// drop each field that is newer than they are.

import { Reader, Writer } from "protobufjs/minimal";

const VARINT = 0;
const LENGTH_DELIMITED = 2;

/** A field that holds a string or a message. A message is its fields, one after another. */
export function bytesField(number: number, content: string | Uint8Array): Buffer {
  const writer = Writer.create().uint32((number << 3) | LENGTH_DELIMITED);
  return Buffer.from(writer.bytes(Buffer.from(content)).finish());
}

/** A boolean field that is true. */
export function trueField(number: number): Buffer {
  const writer = Writer.create().uint32((number << 3) | VARINT);
  return Buffer.from(writer.bool(true).finish());
}

/** The field's content. This reads the message to its end, and so throws for one that is cut short. */
export function lastField(message: Uint8Array | undefined, number: number): Uint8Array | undefined {
  return [...eachField(message, number)].at(-1);
}

/** Each content of a repeated field. */
export function* eachField(message: Uint8Array | undefined, number: number): Generator<Uint8Array> {
  if (!message) return;
  const reader = Reader.create(message);
  while (reader.pos < reader.len) {
    const tag = reader.uint32();
    const [found, wireType] = [tag >>> 3, tag & 7];
    if (found !== number) reader.skipType(wireType);
    else if (wireType === LENGTH_DELIMITED) yield reader.bytes();
    else throw new Error("A field has the wrong type.");
  }
}
