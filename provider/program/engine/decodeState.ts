// Picks single values out of the bytes in which the engine sends the state.
//
// The SDK's decoder makes an object of every field, which takes some 70 times the size of the state,
// and makes a string of every secret. Here a value stays bytes until someone asks for its text.
// Each function throws where the bytes that it has to read are malformed.

import * as pulumi from "@pulumi/pulumi";
import { Reader, Writer } from "protobufjs/minimal";

/** A JSON value as the bytes of a `google.protobuf.Value`, or undefined where there is none. */
export type Encoded = Uint8Array | undefined;

/** One resource of the state. */
export interface StoredResource {
  urn: string;
  type: string;
  outputs: Encoded;
}

// The numbers of the fields that are used, by the name of their message.
const REQUEST = { token: 1, args: 2, acceptsByteString: 12 };
const RESPONSE = { return: 1 };
const VALUE = { string: 3, struct: 5 };
const STRUCT = { entries: 1 };
const ENTRY = { key: 1, value: 2 };

const VARINT = 0;
const LENGTH_DELIMITED = 2;
const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** The request to invoke a function that takes one string. */
export function encodeRequest(token: string, argument: string, text: string): Buffer {
  const encode = (number: number, content: string | Buffer): Buffer => {
    const writer = Writer.create().uint32((number << 3) | LENGTH_DELIMITED);
    return Buffer.from(writer.bytes(Buffer.from(content)).finish());
  };
  const entry = [encode(ENTRY.key, argument), encode(ENTRY.value, encode(VALUE.string, text))];
  const args = encode(STRUCT.entries, Buffer.concat(entry));
  // Otherwise one string that is not UTF-8 fails the call. An older engine skips this field.
  const acceptBytes = Buffer.of((REQUEST.acceptsByteString << 3) | VARINT, Number(true));
  return Buffer.concat([encode(REQUEST.token, token), encode(REQUEST.args, args), acceptBytes]);
}

/** The resources in the engine's answer to `readStackResourceOutputs`. */
export function* resourcesIn(answer: Uint8Array): Generator<StoredResource> {
  const resources = lastField(member(lastField(answer, RESPONSE.return), "outputs"), VALUE.struct);
  if (!resources) throw new Error("The answer holds no state.");
  for (const [urn, resource] of members(resources)) {
    const type = textOf(encodedAt(resource, "type"));
    if (type === undefined) throw new Error("A resource has no type.");
    yield { urn, type, outputs: encodedAt(resource, "outputs") };
  }
}

/** The value at a path of keys. A secret can wrap a value at any depth, and is looked into. */
export function encodedAt(value: Encoded, ...path: string[]): Encoded {
  const step = (object: Encoded, key: string): Encoded =>
    unwrapSecret(member(lastField(object, VALUE.struct), key));
  return path.reduce(step, unwrapSecret(value));
}

/** The value's text, if it is a string. */
export function textOf(value: Encoded): string | undefined {
  const bytes = lastField(value, VALUE.string);
  return bytes && utf8.decode(bytes);
}

/** Whether the value is an object with at least one key. */
export function hasMembers(value: Encoded): boolean {
  return !members(lastField(value, VALUE.struct)).next().done;
}

/** Whether the text stands anywhere in the value, even as part of a longer one. */
export function holdsText(value: Encoded, text: string): boolean {
  return !!value && Buffer.from(value.buffer, value.byteOffset, value.length).includes(text);
}

function unwrapSecret(value: Encoded): Encoded {
  const struct = lastField(value, VALUE.struct);
  const signature = textOf(member(struct, pulumi.runtime.specialSigKey));
  return signature === pulumi.runtime.specialSecretSig
    ? unwrapSecret(member(struct, "value"))
    : value;
}

function member(struct: Uint8Array | undefined, wanted: string): Encoded {
  for (const [key, value] of members(struct)) if (key === wanted) return value;
  return undefined;
}

function* members(struct: Uint8Array | undefined): Generator<[key: string, value: Encoded]> {
  for (const entry of eachField(struct, STRUCT.entries)) {
    yield [utf8.decode(lastField(entry, ENTRY.key)), lastField(entry, ENTRY.value)];
  }
}

// This reads the message to its end, so that one which is cut short is noticed.
function lastField(message: Uint8Array | undefined, number: number): Uint8Array | undefined {
  return [...eachField(message, number)].at(-1);
}

function* eachField(message: Uint8Array | undefined, number: number): Generator<Uint8Array> {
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
