import * as pulumi from "@pulumi/pulumi";
import { InvokeResponse } from "@pulumi/pulumi/proto/provider_pb";
import { Struct } from "google-protobuf/google/protobuf/struct_pb";
import { accountsIn, stateForUser } from "../../provider/program/state/accounts";
import { resourcesIn } from "../../provider/program/engine/decodeState";
import { PIN_TYPE, USER_TYPE } from "../../provider/shared/stateFormat";

const { specialSigKey, specialSecretSig } = pulumi.runtime;

/** A secret, as the engine sends it. */
export const secret = (value) => ({ [specialSigKey]: specialSecretSig, value });

/** The engine's answer for a state of these resources by URN, in the SDK's own encoding. */
export const answerWith = (outputs) =>
  Buffer.from(
    new InvokeResponse()
      .setReturn(Struct.fromJavaScript({ name: "dev", outputs }))
      .serializeBinary(),
  );

/** The accounts in a state of these resources, each given as its type, name and outputs. */
export function stateOf(...resources: [string, string, unknown][]) {
  const entries = resources.map(([types, name, outputs]) => [
    `urn:pulumi:dev::site::${types}::${name}`,
    { type: types.split("$").at(-1), outputs },
  ]);
  return accountsIn(resourcesIn(answerWith(Object.fromEntries(entries))));
}

/** What a state says to the `CloudflareUser` "me", with a bucket in each account that is in use. */
export function stateWith({ inUse = [], pin = undefined, otherPins = [], isEmpty = false }) {
  const pinOf = (id, name) => [`${USER_TYPE}$${PIN_TYPE}`, name, { pinnedAccountId: id }];
  const state = stateOf(
    ...inUse.map((accountId, n) => ["cloudflare:index:Bucket", `bucket-${n}`, { accountId }]),
    ...(pin ? [pinOf(pin, "me")] : []),
    ...otherPins.map((id, n) => pinOf(id, `other-${n}`)),
    ...(isEmpty ? [] : [["random:index:Id", "id", { hex: "00" }]]),
  );
  return stateForUser(state, undefined, "me");
}
