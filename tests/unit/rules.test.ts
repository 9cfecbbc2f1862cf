import { unknownObjectValue, unknownStringValue } from "@pulumi/policy/proxy";
import { policies } from "../../policy/index";
import { USER_ID } from "../../tools/standIn/wire";
import { A, B, EMAIL } from "../support/cloudflare";
import { IDENTITY, violationsOf, violationsOfStack, SOUND } from "../support/policies";

const saying = (words) => [expect.stringContaining(words)];
const BUCKET = "cloudflare:index/r2Bucket:R2Bucket";
const ignoring = (path, urn?) => ({
  type: IDENTITY,
  urn,
  props: SOUND,
  opts: { ignoreChanges: ["tags", path] },
});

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
    ["deploying-credential", "mandatory"],
    ["allowed-zones", "mandatory", "zoneIds"],
  ]);
});

test("identity-present passes a stack with the record, and fails one without or with nothing reported", () => {
  expect(violationsOf("identity-present", IDENTITY, SOUND)).toEqual([]);
  expect(violationsOf("identity-present", BUCKET, {})).toEqual(saying("has no CloudflareUser"));
  expect(violationsOf("identity-present", "pulumi:pulumi:Stack", {})).toEqual(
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
  const withFact = (value) => violationsOf(name, IDENTITY, { ...SOUND, [fact]: value });

  test("passes a sound identity", () => expect(violationsOf(name, IDENTITY, SOUND)).toEqual([]));
  test("fails a wrong one", () => expect(withFact(bad)).toEqual(saying(violation)));
  test.each([null, undefined, 0, []].map((value) => [value]))(
    "fails where the fact is %j",
    (value) => expect(withFact(value)).toEqual(saying(missing)),
  );
  test("fails where the fact is unknown", () =>
    expect(withFact(unknownStringValue)).toEqual(saying("unknown in this preview")));
  test("fails where ignoreChanges covers any fact", () =>
    expect(violationsOfStack(name, [ignoring("suspended")])).toEqual(
      saying("ignoreChanges: suspended"),
    ));
  test("leaves other resources alone", () =>
    expect(violationsOf(name, "aws:index:Thing", { [fact]: bad })).toEqual([]));
  test("refuses a misspelt option", () =>
    expect(() => violationsOf(name, BUCKET, {}, { ids: [A] })).toThrow(
      `no option of ${name} named "ids"`,
    ));
});

test.each([
  ["All Privileges - Super Administrator", 1],
  ["Super Administrator - All Privileges", 1],
  ["Administrator", 0],
  ["Administrator Read Only", 0],
])("no-super-admin finds in the role %s %i violations", (role, count) => {
  expect(violationsOf("no-super-admin", IDENTITY, { ...SOUND, roles: [role] })).toHaveLength(count);
});

describe.each([
  ["allowed-accounts", "accountIds"],
  ["allowed-users", "userIds"],
  ["required-permissions", "permissions"],
])("the option of %s", (name, option) => {
  test("switches the rule on", () => expect(violationsOf(name, IDENTITY, {}, {})).toEqual([]));
  test.each([[], [" "], [1], A, null].map((value) => [value]))("cannot be %j", (value) => {
    expect(() => violationsOf(name, IDENTITY, SOUND, { [option]: value })).toThrow(
      "one or more strings",
    );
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
  expect(violationsOf("allowed-accounts", BUCKET, props)).toEqual(violations);
});

test.each([
  ["a listed zone", { zoneId: A }, []],
  ["no zone", { accountId: B, zoneId: null }, []],
  ["an unknown id", { zoneId: unknownStringValue }, []],
  ["another zone in a nested id", { zoneId: A, rules: [{ zoneId: B }] }, []],
  ["an unlisted zone", { zoneId: B }, saying(`zone ${B}, which is not in zoneIds`)],
])("allowed-zones on a resource with %s", (_, props, violations) => {
  expect(violationsOf("allowed-zones", BUCKET, props)).toEqual(violations);
});

test("allowed-zones waits for its option, and leaves other packages alone", () => {
  expect(violationsOf("allowed-zones", BUCKET, { zoneId: B }, {})).toEqual([]);
  expect(violationsOf("allowed-zones", "aws:route53/record:Record", { zoneId: B })).toEqual([]);
});

describe.each(["D1 Write", "dns_records:edit"])("required-permissions with %s", (permission) => {
  const options = { permissions: ["#zone:read", permission] };

  test.each(["user", "account"])("explains the form to a token of kind %s", (credentialOwner) => {
    expect(
      violationsOf("required-permissions", IDENTITY, { ...SOUND, credentialOwner }, options),
    ).toEqual([
      expect.stringMatching(
        `^No role grants ${permission}\\. .*member's.*#dns_records:edit.*--json`,
      ),
    ]);
  });

  test("passes a user for whom Cloudflare does list it", () => {
    expect(
      violationsOf("required-permissions", IDENTITY, { ...SOUND, ...options }, options),
    ).toEqual([]);
  });
});

test("two-factor-enabled has a word for single sign-on", () => {
  const facts = { ...SOUND, twoFactorAuthenticationEnabled: false };
  expect(violationsOf("two-factor-enabled", IDENTITY, facts)).toEqual(saying("single sign-on"));
});

describe("an account's token", () => {
  const facts = {
    userId: B,
    accountId: A,
    credentialKind: "api-token",
    credentialOwner: "account",
  };

  test.each([
    ["not-suspended", []],
    ["two-factor-enabled", []],
    ["no-super-admin", []],
    ["no-global-api-key", []],
    ["allowed-accounts", []],
    ["allowed-users", saying(`token ${B} is not in userIds`)],
    ["required-permissions", saying("has no user")],
  ])("under %s", (name, violations) =>
    expect(violationsOf(name, IDENTITY, facts)).toEqual(violations),
  );

  test("passes allowed-users by its own id", () =>
    expect(violationsOf("allowed-users", IDENTITY, facts, { userIds: [B] })).toEqual([]));

  test.each([undefined, null, "team"])("is not what an owner of %s means", (credentialOwner) =>
    expect(violationsOf("not-suspended", IDENTITY, { ...facts, credentialOwner })).toEqual(
      saying("not reported"),
    ),
  );
});

describe("ignoreChanges on the record", () => {
  test.each([
    ...Object.keys(SOUND),
    ...["*", "[*]", '["*"]', "*[0]", '["userId"]', "roles[0]", "roles[*]", "roles.*", "roles.[+1]"],
    '["permissions"][12]',
  ])("of %s is a violation", (path) =>
    expect(violationsOfStack("not-suspended", [ignoring(path)])).toEqual(saying("ignoreChanges")),
  );

  test.each(["tags.accountId", 'tags["userId"]', "accountIds", "rolesets[0]", "*.tags", "tags[*]"])(
    "of %s is not",
    (path) => expect(violationsOfStack("not-suspended", [ignoring(path)])).toEqual([]),
  );

  test("is quoted briefly", () => {
    const [violation] = violationsOfStack("not-suspended", [
      ignoring(`roles${"[0]".repeat(2000)}`),
    ]);
    expect(violation).toMatch(/^The identity is hidden by ignoreChanges: roles.{1,1000}$/);
  });

  test("is explained once for each record", () => {
    const explains = (name, urn) =>
      violationsOfStack(name, [ignoring("*", urn)])[0].includes("Limit the");
    expect([
      explains("not-suspended", "a"),
      explains("allowed-users", "a"),
      explains("allowed-users", "b"),
    ]).toEqual([true, false, true]);
  });
});

test("where no account was chosen, the pack points to the command that says why", () => {
  expect(violationsOf("allowed-accounts", IDENTITY, { ...SOUND, accountId: null })).toEqual([
    expect.stringMatching(/No account was chosen.*cloudflare-user command/),
  ]);
});
