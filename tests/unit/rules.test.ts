import { unknownObjectValue, unknownStringValue } from "@pulumi/policy/proxy";
import { policies } from "../../policy/index";
import { USER_ID } from "../../tools/standIn/wire";
import { A, B, EMAIL } from "../support/cloudflare";
import { IDENTITY, judge, SOUND } from "../support/judge";

const saying = (words) => [expect.stringContaining(words)];
const BUCKET = "cloudflare:index/r2Bucket:R2Bucket";

test("the policies' names, levels and options", () => {
  expect(
    policies.map((p) => [p.name, p.enforcementLevel, ...Object.keys(p.configSchema.properties)]),
  ).toEqual([
    ["identity-present", "mandatory"],
    ["not-suspended", "mandatory"],
    ["two-factor-enabled", "mandatory"],
    ["no-global-api-key", "advisory"],
    ["no-super-admin", "advisory"],
    ["allowed-accounts", "mandatory", "accountIds"],
    ["allowed-users", "mandatory", "userIds"],
    ["required-permissions", "mandatory", "permissions"],
  ]);
});

test("identity-present passes a stack with the record, and fails one without or with nothing reported", () => {
  expect(judge("identity-present", IDENTITY, SOUND)).toEqual([]);
  expect(judge("identity-present", BUCKET, {})).toEqual(saying("has no CloudflareUser"));
  expect(judge("identity-present", "pulumi:pulumi:Stack", {})).toEqual(
    saying("has no CloudflareUser"),
  );
});

describe.each([
  ["not-suspended", "suspended", true, `User ${USER_ID} is suspended`, "not reported"],
  [
    "two-factor-enabled",
    "twoFactorAuthenticationEnabled",
    false,
    "has no two-factor",
    "not reported",
  ],
  [
    "no-global-api-key",
    "credentialKind",
    "global-api-key",
    "with a Global API key",
    "not reported",
  ],
  [
    "no-super-admin",
    "roles",
    ["Billing", "Super Administrator - All Privileges"],
    `Super Administrator of account ${A}`,
    "not reported",
  ],
  [
    "allowed-accounts",
    "accountId",
    B,
    `account ${B} is not in accountIds`,
    "No account was chosen",
  ],
  ["allowed-users", "userId", B, `User ${B} is not in userIds`, "not reported"],
  [
    "required-permissions",
    "permissions",
    ["#zone:read", "#dns_records:read"],
    `lacks #dns_records:edit in account ${A}`,
    "not reported",
  ],
])("%s", (name, fact, bad, violation, missing) => {
  const withFact = (value) => judge(name, IDENTITY, { ...SOUND, [fact]: value });

  test("passes a sound identity", () => expect(judge(name, IDENTITY, SOUND)).toEqual([]));
  test("fails a wrong one", () => expect(withFact(bad)).toEqual(saying(violation)));
  test.each([null, undefined, 0, []].map((value) => [value]))(
    "fails where the fact is %j",
    (value) => expect(withFact(value)).toEqual(saying(missing)),
  );
  test("fails where the fact is unknown", () =>
    expect(withFact(unknownStringValue)).toEqual(saying("unknown in this preview")));
  test("leaves other resources alone", () =>
    expect(judge(name, "aws:index:Thing", { [fact]: bad })).toEqual([]));
  test("refuses a misspelt option", () =>
    expect(() => judge(name, BUCKET, {}, { ids: [A] })).toThrow('no option "ids"'));
});

test.each([
  ["All Privileges - Super Administrator", 1],
  ["Super Administrator - All Privileges", 1],
  ["Administrator", 0],
  ["Administrator Read Only", 0],
])("no-super-admin finds in the role %s %i violations", (role, count) => {
  expect(judge("no-super-admin", IDENTITY, { ...SOUND, roles: [role] })).toHaveLength(count);
});

describe.each([
  ["allowed-accounts", "accountIds"],
  ["allowed-users", "userIds"],
  ["required-permissions", "permissions"],
])("the option of %s", (name, option) => {
  test("switches the rule on", () => expect(judge(name, IDENTITY, {}, {})).toEqual([]));
  test.each([[], [" "], [1], A, null].map((value) => [value]))("cannot be %j", (value) => {
    expect(() => judge(name, IDENTITY, SOUND, { [option]: value })).toThrow("one or more strings");
  });
});

test.each([
  ["a listed account, in any letter case", { accountId: A.toUpperCase() }, []],
  ["no account", { zoneId: B, accountId: null }, []],
  ["an unknown id", { accountId: unknownStringValue }, []],
  ["an unknown account", { account: unknownObjectValue }, []],
  ["an unlisted account", { accountId: B }, saying(B)],
  ["a zone's unlisted account", { account: { id: B } }, saying(B)],
  [
    "an unlisted id beside an unknown one",
    { accountId: unknownStringValue, account: { id: B } },
    saying(B),
  ],
  ["an empty id", { accountId: "" }, saying("not a Cloudflare id")],
  ["a secret in the place of an id", { accountId: EMAIL }, [expect.not.stringContaining(EMAIL)]],
])("allowed-accounts on a resource with %s", (_, props, violations) => {
  expect(judge("allowed-accounts", BUCKET, props)).toEqual(violations);
});
