import * as pulumi from "@pulumi/pulumi";
import fc from "fast-check";
import { IDENTITY_TYPE, PIN_TYPE } from "../../provider/shared/stateFormat";
import { accountsIn } from "../../provider/program/state/accounts";
import { A, B } from "../support/cloudflare";

const BUCKET = "cloudflare:index/r2Bucket:R2Bucket";
const { specialSigKey, specialSecretSig } = pulumi.runtime;
const secret = (value) => ({ [specialSigKey]: specialSecretSig, value });

test.each([
  ["an accountId", { accountId: A }, { [A]: 2 }],
  ["a zone's account", { account: { id: A } }, { [A]: 2 }],
  ["both, which is one resource", { accountId: A, account: { id: A } }, { [A]: 2 }],
  ["an id in upper case, with spaces", { accountId: ` ${A.toUpperCase()}\n` }, { [A]: 2 }],
  ["a secret id", { accountId: secret(A) }, { [A]: 2 }],
  ["secrets at every depth", secret({ account: secret({ id: secret(B) }) }), { [B]: 2 }],
  ["a zoneId alone", { zoneId: A }, {}],
  ["an id that is no string", { accountId: 7, account: { id: { id: A } } }, {}],
  ["a text that is no id", { accountId: "", account: { id: "test-token" } }, {}],
  ["a null account", { accountId: null, account: null }, {}],
  ["no outputs", undefined, {}],
])("the accounts in use, for two resources with %s", (_, outputs, counts) => {
  const { inUse } = accountsIn({
    first: { type: BUCKET, outputs },
    second: { type: BUCKET, outputs },
    foreign: { type: IDENTITY_TYPE, outputs: { accountId: B } },
  });
  expect(Object.fromEntries(inUse)).toEqual(counts);
});

test.each([
  ["of format 2", { pinnedAccountId: A }, { accountId: A, movedFrom: [] }],
  ["after a move", { pinnedAccountId: B, movedFrom: [A] }, { accountId: B, movedFrom: [A] }],
  [
    "that is secret",
    { pinnedAccountId: secret(B), movedFrom: secret([secret(A), 7]) },
    { accountId: B, movedFrom: [A] },
  ],
  ["without an id", { pinnedAccountId: null }, undefined],
])("a pin %s", (_, outputs, pin) => {
  const { pins } = accountsIn({ "urn:pulumi:dev::site::Pin::a::b": { type: PIN_TYPE, outputs } });
  expect(Object.fromEntries(pins)).toEqual({ "Pin::a::b": pin });
});

test.each([
  ["format 1, for an account in use", {}, A, true],
  ["format 1, where no account is in use", {}, undefined, true],
  ["format 1, for an account that the resources are not in", {}, B, false],
  ["a later format", { credentialOwner: "user" }, A, false],
])("whether an identity record of %s stands in for a pin", (_, more, accountId, standsIn) => {
  const { pins } = accountsIn({
    [`urn:pulumi:dev::site::${IDENTITY_TYPE}::me`]: {
      type: IDENTITY_TYPE,
      outputs: { accountId: A, ...more },
    },
    bucket: { type: BUCKET, outputs: { accountId } },
  });
  expect([...pins]).toEqual(standsIn ? [[`${PIN_TYPE}::me`, { accountId: A, movedFrom: [] }]] : []);
});

test("an identity record does not replace a real pin", () => {
  const { pins } = accountsIn({
    [`urn:pulumi:dev::site::${PIN_TYPE}::me`]: { type: PIN_TYPE, outputs: { pinnedAccountId: B } },
    [`urn:pulumi:dev::site::${IDENTITY_TYPE}::me`]: {
      type: IDENTITY_TYPE,
      outputs: { accountId: A },
    },
  });
  expect([...pins.values()]).toEqual([{ accountId: B, movedFrom: [] }]);
});

test("any state gives nothing but ids", () => {
  const leaf = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom(A, B.toUpperCase()));
  const value = fc.oneof(leaf, leaf.map(secret), fc.record({ id: leaf }));
  const keys = fc.constantFrom("accountId", "account", "pinnedAccountId", "movedFrom");
  const type = fc.oneof(fc.constantFrom(BUCKET, PIN_TYPE), leaf);
  const resource = fc.oneof(leaf, fc.record({ type, outputs: fc.dictionary(keys, value) }));
  const found = new Set();
  fc.assert(
    fc.property(fc.dictionary(fc.string(), resource), (resources) => {
      const { inUse, pins } = accountsIn(resources);
      const pinned = [...pins.values()].flatMap((pin) => [pin.accountId, ...pin.movedFrom]);
      for (const id of [...inUse.keys(), ...pinned]) found.add(id);
    }),
    { seed: 20_261_221, numRuns: 300 },
  );
  expect(found).toEqual(new Set([A, B]));
});
