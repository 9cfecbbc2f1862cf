import fc from "fast-check";
import { stateForUser } from "../../provider/program/state/accounts";
import { IDENTITY_TYPE, PIN_TYPE, USER_TYPE } from "../../provider/shared/stateFormat";
import { A, B, C } from "../support/cloudflare";
import { secret, stateOf } from "../support/state";

const BUCKET = "cloudflare:index/r2Bucket:R2Bucket";
const [PIN, IDENTITY] = [PIN_TYPE, IDENTITY_TYPE].map((type) => `${USER_TYPE}$${type}`);
const OTHER = ["random:index:Id", "id", { hex: "00" }];

const stateForMe = (...resources) => stateForUser(stateOf(...resources), undefined, "me");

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
  ["no outputs", null, {}],
])("the accounts in use, for two resources with %s", (_, outputs, counts) => {
  const { inUse } = stateOf(
    [BUCKET, "first", outputs],
    [BUCKET, "second", outputs],
    [IDENTITY, "me", { accountId: B }],
  );
  expect(Object.fromEntries([...inUse].map(([id, keys]) => [id, keys.length]))).toEqual(counts);
});

test.each([
  [BUCKET, true],
  ["pulumi-nodejs:dynamic:Resource", true],
  ["pulumi-nodejs:dynamic/vectorize:Index", true],
  [`a:b:Site$${BUCKET}`, true],
  [USER_TYPE, false],
  [IDENTITY, false],
  ["ibm:index/iamAccountSettings:IamAccountSettings", false],
  ["cloudflare-tools:index:Site", false],
])("whether the accountId of %s is an account of the stack", (types, counts) => {
  const { resources } = stateOf([types, "a::b", { accountId: A }]);
  expect([...resources]).toEqual([[`${types}::a::b`, counts ? { account: A } : {}]]);
});

test.each([
  ["of format 2", { pinnedAccountId: A }, A],
  ["of format 3", { pinnedAccountId: B, movedFrom: [A] }, B],
  ["that is secret", { pinnedAccountId: secret(B) }, B],
  ["without an id", { pinnedAccountId: null }, undefined],
])("a pin %s", (_, outputs, accountId) => {
  expect(stateForMe([PIN, "me", outputs], OTHER).pin).toEqual(
    accountId && { accountId, urn: `urn:pulumi:dev::site::${PIN}::me` },
  );
});

test.each([
  [undefined, A],
  ["urn:pulumi:dev::site::pulumi:pulumi:Stack::site-dev", A],
  ["urn:pulumi:dev::site::a:b:Outer$a:b:Inner::x::y", B],
])("the pin of a CloudflareUser under %s is told from another of its name", (parentUrn, id) => {
  const state = stateOf(
    [PIN, "a::b", { pinnedAccountId: A }],
    [`a:b:Outer$a:b:Inner$${PIN}`, "a::b", { pinnedAccountId: B }],
    OTHER,
  );
  expect(stateForUser(state, parentUrn, "a::b")).toMatchObject({
    pin: { accountId: id },
    otherPins: [{ accountId: id === A ? B : A }],
  });
});

test.each([
  ["format 1, for an account in use", {}, A, true],
  ["format 1, where no account is in use", {}, null, true],
  ["format 1, for an account that the resources are not in", {}, B, false],
  ["a later format", { credentialOwner: "user" }, A, false],
])("whether an identity record of %s stands in for a pin", (_, more, accountId, standsIn) => {
  const { pin } = stateForMe(
    [IDENTITY, "me", { accountId: A, ...more }],
    [BUCKET, "assets", { accountId }],
  );
  expect(pin).toEqual(
    standsIn ? { accountId: A, urn: expect.stringMatching(/:Identity::me$/) } : undefined,
  );
});

const STACK = "pulumi:pulumi:Stack";

test.each([
  ["nothing else", [], true],
  ["a provider", [["pulumi:providers:cloudflare", "default", { apiToken: "x" }]], true],
  ["a component without outputs", [["a:b:Site", "site", {}]], true],
  ["a stack output that holds no pinned id", [[STACK, "dev", { url: "x", id: C }]], true],
  ["any resource with an output", [OTHER], false],
  ["the pinned id as a stack output", [[STACK, "dev", { id: B }]], false],
  ["that id inside a secret text", [[STACK, "dev", { all: secret([`https://${B}.r2`]) }]], false],
])("whether a stack is empty that has this package's resources and %s", (_, others, isEmpty) => {
  const own = [
    [USER_TYPE, "me", { accountId: B }],
    [IDENTITY, "me", { accountId: B, credentialOwner: "user" }],
    [PIN, "me", { pinnedAccountId: B, movedFrom: [A] }],
  ];
  expect(stateForMe(...own, ...others).isEmpty).toBe(isEmpty);
});

test("an identity record does not replace a real pin", () => {
  expect(
    stateForMe([PIN, "me", { pinnedAccountId: B }], [IDENTITY, "me", { accountId: A }], OTHER),
  ).toMatchObject({ pin: { accountId: B }, otherPins: [] });
});

test("any state gives nothing but ids", () => {
  const json = fc.oneof(fc.string(), fc.integer(), fc.constant(null), fc.array(fc.string()));
  const leaf = fc.oneof(json, fc.constantFrom(A, B.toUpperCase()));
  const value = fc.oneof(leaf, leaf.map(secret), fc.record({ id: leaf }));
  const keys = fc.constantFrom("accountId", "account", "pinnedAccountId", "movedFrom");
  const outputs = fc.oneof(leaf, fc.dictionary(keys, value));
  const resource = fc.tuple(fc.constantFrom(BUCKET, PIN), fc.string(), outputs);
  const found = new Set();
  fc.assert(
    fc.property(fc.array(resource), (resources) => {
      const { inUse, pins } = stateOf(...resources);
      const pinned = [...pins.values()].map((pin) => pin.accountId);
      for (const id of [...inUse.keys(), ...pinned]) found.add(id);
    }),
    { seed: 20_261_221, numRuns: 300 },
  );
  expect(found).toEqual(new Set([A, B]));
});
