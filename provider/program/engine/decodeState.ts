// Picks single values out of the bytes in which the engine sends the state.
//
// The SDK's decoder makes an object of every field, which takes some 70 times the size of the state,
// and makes a string of every secret. Here a value stays bytes until someone asks for its text.
// Each function throws where the bytes that it has to read are malformed.

import * as pulumi from "@pulumi/pulumi";
import { bytesField, eachField, lastField, trueField } from "./wire";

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

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** The request to invoke a function that takes one string. */
export function encodeRequest(token: string, argument: string, text: string): Buffer {
  const value = bytesField(ENTRY.value, bytesField(VALUE.string, text));
  const args = bytesField(STRUCT.entries, Buffer.concat([bytesField(ENTRY.key, argument), value]));
  return Buffer.concat([
    bytesField(REQUEST.token, token),
    bytesField(REQUEST.args, args),
    // Otherwise one string that is not UTF-8 fails the call. An older engine skips this field.
    trueField(REQUEST.acceptsByteString),
  ]);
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

/** The same, but it also throws where they are well formed and yet nothing could be found in them. */
export function stateIn(answer: Uint8Array): StoredResource[] {
  const resources = [...resourcesIn(answer)];
  const isKnown = ({ urn, outputs }: StoredResource): boolean =>
    urn.startsWith("urn:pulumi:") && !!lastField(outputs, VALUE.struct);
  if (resources.length > 0 && !resources.some(isKnown))
    throw new Error("No resource has a URN and outputs.");
  return resources;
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
