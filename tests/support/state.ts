import * as pulumi from "@pulumi/pulumi";
import { InvokeResponse } from "@pulumi/pulumi/proto/provider_pb";
import { Struct } from "google-protobuf/google/protobuf/struct_pb";
import { accountsIn } from "../../provider/program/state/accounts";
import { resourcesIn } from "../../provider/program/engine/decodeState";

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
