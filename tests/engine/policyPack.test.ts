import { TOKEN } from "../../tools/standIn/server";
import { TOKEN_ID, USER_ID, wireOrganization as org, wireUser } from "../../tools/standIn/wire";
import {
  A,
  accountLogin,
  B,
  C,
  EMAIL,
  expectOmits,
  KEY,
  PERSONAL,
  userReply,
} from "../support/cloudflare";
import { STRICT_CONFIG, runCommand } from "../support/command";
import { underPack, violationsIn } from "../support/policyPack";
import { stackOf, USER_AND_DEPENDANT } from "../support/stack";

const saying = (words) => expect.stringContaining(words);
const SUPER_ADMIN = {
  roles: ["All Privileges - Super Administrator"],
  permissions: ["#zone:read"],
};

/** The command's violations, in the form of `violationsIn`. */
async function commandVerdict(stack, { policyPackConfig: config }) {
  const { status, stdout } = await runCommand(["check", "--json", "--config", config], stack.env);
  const failed = JSON.parse(stdout).policies.filter(({ outcome }) => outcome === "failed");
  return {
    status,
    violations: Object.fromEntries(failed.map((p) => [`${p.level} ${p.name} me`, p.message])),
  };
}

test("a sound user deploys under a strict config; a wrong one fails each rule, as in the command", async () => {
  const stack = await stackOf(USER_AND_DEPENDANT);
  const flags = underPack(STRICT_CONFIG);
  // Super Administrator of another account does not count.
  stack.env.CLOUDFLARE_ACCOUNT_ID = A;
  stack.standIn.script.user = [
    userReply({ organizations: [org(A, "Production"), org(B, "Other", SUPER_ADMIN)] }),
  ];

  expect(violationsIn(await stack.succeeds("up", flags))).toEqual({});
  expect((await stack.state()).ofType(":Dependant")).toHaveLength(1);
  expect(await commandVerdict(stack, flags)).toEqual({ status: 0, violations: {} });

  Object.assign(stack.env, {
    CLOUDFLARE_API_KEY: KEY,
    CLOUDFLARE_EMAIL: EMAIL,
    CLOUDFLARE_ACCOUNT_ID: B,
  });
  const organizations = [org(B, `${EMAIL}'s Account`, SUPER_ADMIN)];
  stack.standIn.script.user = [
    userReply({ id: C, suspended: true, two_factor_authentication_enabled: null, organizations }),
  ];

  const output = await stack.fails("preview", flags);
  expect(violationsIn(output)).toEqual({
    "mandatory not-suspended me": saying(`User ${C} is suspended`),
    "mandatory two-factor-enabled me": saying("not reported"),
    "mandatory no-global-api-key me": saying("Global API key"),
    "advisory no-super-admin me": saying(`Super Administrator of account ${B}`),
    "mandatory allowed-accounts me": saying(`${B} is not in accountIds`),
    "mandatory allowed-users me": saying(`${C} is not in userIds`),
    "mandatory required-permissions me": saying("lacks #dns_records:edit"),
  });
  expectOmits(output, [KEY, ...PERSONAL]);
  expect(await commandVerdict(stack, flags)).toEqual({
    status: 1,
    violations: violationsIn(output),
  });
});

test("levels in the config file are obeyed, by the pack and the command alike", async () => {
  const stack = await stackOf(USER_AND_DEPENDANT);
  stack.standIn.script.user = [
    userReply({ suspended: true, two_factor_authentication_enabled: false }),
  ];
  const flags = underPack({
    version: 2,
    policies: {
      all: "advisory",
      "not-suspended": { enforcementLevel: "disabled" },
      "allowed-users": { userIds: [C] },
    },
  });
  const violations = violationsIn(await stack.succeeds("preview", flags));
  expect(Object.keys(violations).sort()).toEqual([
    "advisory allowed-users me",
    "advisory two-factor-enabled me",
  ]);
  expect(await commandVerdict(stack, flags)).toEqual({ status: 0, violations });
});

test.each([false, true])(
  "under up --skip-preview, a violation leaves no dependant (--continue-on-error: %s)",
  async (continueOnError) => {
    const stack = await stackOf(`${USER_AND_DEPENDANT}
    new Dependant("by-id", { user: me.id });
    new Dependant("by-flag", { pro: me.hasProZones });
    new Dependant("by-option", {}, { dependsOn: me });
    new Dependant("by-parent", {}, { parent: me });
  `);
    stack.standIn.script.user = [userReply({ two_factor_authentication_enabled: false })];
    const output = await stack.fails("up", { ...underPack(), continueOnError });
    expect(violationsIn(output)).toEqual({
      "mandatory two-factor-enabled me": saying(`User ${USER_ID} has no two-factor`),
    });
    expect((await stack.state()).ofType(":Dependant")).toEqual([]);
  },
);

test("a stack with no CloudflareUser fails, a lookup notwithstanding", async () => {
  const stack = await stackOf(
    `module.exports = { id: getCloudflareUser().then((user) => user.id) };`,
  );
  expect(violationsIn(await stack.fails("preview", underPack()))).toEqual({
    "mandatory identity-present test-test": saying("no CloudflareUser"),
  });
});

test("each of several users is checked, and one that is unknown in preview fails", async () => {
  const stack = await stackOf(`
    new CloudflareUser("first");
    new CloudflareUser("second", { apiToken: "second-token" });
    new CloudflareUser("late", { apiToken: new Dependant("token", { value: "late-token" }).id });
  `);
  stack.standIn.logins.set("second-token", { user: wireUser({ id: B }), accounts: [] });
  const config = {
    all: "disabled",
    "not-suspended": "mandatory",
    "allowed-users": { enforcementLevel: "mandatory", userIds: [C] },
  };
  expect(violationsIn(await stack.fails("preview", underPack(config)))).toEqual({
    "mandatory allowed-users first": saying(USER_ID),
    "mandatory allowed-users second": saying(B),
    "mandatory not-suspended late": saying("unknown in this preview. The CloudflareUser depends"),
    "mandatory allowed-users late": expect.stringMatching(/unknown in this preview\.$/),
  });
});

test("an account's token fails a list of users and of a member's permissions, as in the command", async () => {
  const stack = await stackOf('new CloudflareUser("me");');
  stack.standIn.logins.set(TOKEN, accountLogin(A));
  const flags = underPack(STRICT_CONFIG);
  const violations = violationsIn(await stack.fails("preview", flags));
  expect(violations).toEqual({
    "mandatory allowed-users me": saying(TOKEN_ID),
    "mandatory required-permissions me": saying("has no user"),
  });
  expect(await commandVerdict(stack, flags)).toEqual({ status: 1, violations });
});

test("ignoreChanges on a fact is caught in each spelling, and passes once it is filtered", async () => {
  const paths = ["accountId", "*", "roles[0]", '["userId"]', "tags"];
  const program = (filter) => `
    pulumi.runtime.registerStackTransformation(({ type, name, props, opts }) =>
      ${filter} ? { props, opts: { ...opts, ignoreChanges: [${JSON.stringify(paths)}[name]] } } : undefined);
    for (const name of "01234") new CloudflareUser(name);`;
  const stack = await stackOf(program('type.startsWith("cloudflare:")'));
  const flags = underPack({
    all: "disabled",
    "allowed-accounts": { enforcementLevel: "mandatory", accountIds: [A] },
  });
  await stack.succeeds("up", flags);

  stack.setProgram(program("true"));
  stack.standIn.script.user = [userReply({ organizations: [org(B, "Forbidden")] })];
  const ignored = paths
    .slice(0, 4)
    .map((path, n) => [`mandatory allowed-accounts ${n}`, saying(`ignoreChanges: ${path}.`)]);
  expect(violationsIn(await stack.fails("preview", flags))).toEqual({
    ...Object.fromEntries(ignored),
    "mandatory allowed-accounts 4": saying(`${B} is not in accountIds`),
  });
});

test("with component inputs skipped, the pack still sees the user, and other components have none", async () => {
  const stack = await stackOf(`${USER_AND_DEPENDANT}
    new pulumi.ComponentResource("test:index:Site", "site", { size: 1 }, { parent: me });`);
  stack.env.PULUMI_NODEJS_SKIP_COMPONENT_INPUTS = "true";
  const flags = underPack(STRICT_CONFIG);
  expect(violationsIn(await stack.succeeds("up", flags))).toEqual({});
  expect((await stack.state()).ofType(":Site").map(({ inputs }) => inputs)).toEqual([undefined]);

  stack.standIn.script.user = [userReply({ two_factor_authentication_enabled: false })];
  expect(violationsIn(await stack.fails("preview", flags))).toEqual({
    "mandatory two-factor-enabled me": saying("has no two-factor"),
  });
});
