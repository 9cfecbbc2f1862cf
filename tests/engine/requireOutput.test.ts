import { TOKEN } from "../../tools/standIn/server";
import { USER_ID, wireOrganization as org, wireUser } from "../../tools/standIn/wire";
import {
  A,
  ACCOUNT_TOKEN,
  accountLogin,
  B,
  EMAIL,
  expectMentions,
  expectOmits,
  PERSONAL,
  userReply,
} from "../support/cloudflare";
import { runCommand } from "../support/command";
import { AS, BUCKET_URN, deployed } from "../support/guarded";
import { underPack, violationsIn } from "../support/policyPack";
import { stackOf } from "../support/stack";

const missing = (name: string) => `The output "${name}" of a CloudflareUser is missing.`;

// In an apply, so that Pulumi would delete the buckets if the program ended without them.
const FOR_EACH_ACCOUNT = `
  const me = new CloudflareUser("me");
  me.organizations.apply((all) => all.forEach(({ id }) => new Bucket("assets", id)));`;

test("a value has the secrecy and the dependencies of the plain output, and costs no request", async () => {
  const stack = await stackOf(`
    const me = new CloudflareUser("me", {}, { additionalSecretOutputs: ["hasProZones"] });
    const names = ["id", "email", "suspended", "hasProZones", "betas", "organizations", "accountId", "credentialKind", "credentialOwner"];
    const each = (output) => Object.fromEntries(names.map((name) => ["_" + name, output(name)]));
    new Dependant("plain", each((name) => me[name]));
    new Dependant("required", each((name) => me.requireOutput(name)));`);
  await stack.succeeds("preview");
  await stack.succeeds("up");
  expect(stack.standIn.requests).toHaveLength(1);

  const { resources } = JSON.parse(
    await stack.pulumi("stack", "export", "--show-secrets"),
  ).deployment;
  const [plain, required] = ["plain", "required"].map((name) => {
    const { inputs, dependencies, propertyDependencies } = resources.find(({ urn }) =>
      urn.endsWith(name),
    );
    return { inputs, dependencies, propertyDependencies };
  });
  expect(required).toEqual(plain);
  expect(required).toMatchObject({
    inputs: {
      _id: USER_ID,
      _email: { plaintext: `"${EMAIL}"` },
      _suspended: false,
      _hasProZones: { plaintext: "true" },
      _betas: [],
      _organizations: [{ id: A, name: "Production" }],
    },
    dependencies: [expect.stringMatching(/:User::me$/)],
  });
});

test("an account's token ends every kind of run, and deletes nothing that an apply makes", async () => {
  const stack = await deployed(FOR_EACH_ACCOUNT);
  stack.standIn.logins.set(ACCOUNT_TOKEN, accountLogin(A));
  stack.runAs({ CLOUDFLARE_API_TOKEN: ACCOUNT_TOKEN });
  const message = await stack.isAlwaysRefused(missing("organizations"));
  expectMentions(message, [
    "API token from CLOUDFLARE_API_TOKEN",
    "has no user",
    "me.accountId",
    "user's token",
    "getCloudflareUser",
  ]);
  expectOmits(message, [ACCOUNT_TOKEN]);
  expect(message.split("Diagnostics:")[1]).not.toContain("credentialOwner");

  // The token has an id of its own, which must not pass for the user's.
  stack.setProgram(
    `new Bucket("assets", "${A}"); new Dependant("titled", { title: new CloudflareUser("me").id });`,
  );
  await stack.isRefused("up", {}, missing("id"));

  stack.setProgram(FOR_EACH_ACCOUNT);
  stack.runAs(AS.owner);
  await stack.keepsBuckets();
});

test("organizations that are left out, empty or incomplete delete nothing", async () => {
  const stack = await deployed(FOR_EACH_ACCOUNT);
  for (const [organizations, cause] of [
    [undefined, "listed no account"],
    [[], "listed no account"],
    [[org("0", `${EMAIL}'s Account`)], "no usable id"],
    [[org(B, null)], "no name"],
  ] as const) {
    stack.standIn.logins.set(TOKEN, { user: wireUser({ organizations }), accounts: [] });
    const message = await stack.isRefused(
      "up",
      { continueOnError: true },
      missing("organizations"),
    );
    expect(message).toContain(cause);
    expectOmits(message, PERSONAL);
  }
});

test.each([
  [
    "an input",
    "email",
    { email: undefined },
    `new Bucket("assets", me.email, { deleteBeforeReplace: true });`,
  ],
  [
    "a late apply",
    "hasProZones",
    { has_pro_zones: null },
    `me.id.apply(() => void me.hasProZones.apply((is) => is && new Bucket("assets", "${A}")));`,
  ],
  [
    "an apply",
    "betas",
    { betas: undefined },
    `me.betas.apply(() => new Bucket("assets", "${A}"));`,
  ],
  [
    "a transform",
    "country",
    { country: null },
    `new Bucket("assets", "", { transforms: [({ opts }) => ({ props: { accountId: me.requireOutput("country") }, opts })] });`,
  ],
])(
  "a field that Cloudflare leaves out changes nothing that takes it in %s",
  async (_, name, changes, resource) => {
    const stack = await deployed(`const me = new CloudflareUser("me"); ${resource}`);
    expect(await stack.buckets()).toMatchObject([{ urn: BUCKET_URN }]);
    stack.standIn.script.user = [userReply(changes)];
    const message = await stack.isAlwaysRefused(missing(name));
    expectMentions(message, ["Cloudflare left it out", "getCloudflareUser"]);
    expectOmits(message, PERSONAL);
  },
);

test("it is unknown while a setting is, in a preview and in a refresh of the program", async () => {
  const stack = await deployed(`new Bucket("assets", "${A}");`);
  stack.setProgram(`
    new Bucket("assets", "${A}");
    const me = new CloudflareUser("me", { apiToken: new Dependant("token", { value: "${TOKEN}" }).id });
    exports.flag = me.requireOutput("hasProZones");
    me.requireOutput("organizations").apply(() => console.log("Known: organizations"));
    me.urn.apply(() => console.log("Known: urn"));`);
  const preview = await stack.succeeds("preview");
  expect(preview).toMatch(/flag: (\[unknown\]|output<string>)/);
  for (const output of [preview, await stack.succeeds("refresh", { runProgram: true })]) {
    expect(new Set(output.match(/Known: \w+/g))).toEqual(new Set(["Known: urn"]));
  }
});

test("accountId keeps its guard, and a name that is no output deletes nothing", async () => {
  const program = (name) => `
    const me = new CloudflareUser("me");
    me.id.apply(() => void new Bucket("assets", me.requireOutput("${name}")));`;
  const stack = await deployed(program("accountId"));
  stack.runAs(AS.stranger);
  await stack.isRefused("up");
  stack.runAs(AS.owner);
  stack.setProgram(program("account"));
  await stack.isRefused(
    "up",
    { continueOnError: true },
    /no output "account".*\n.*one of id, organizations/,
  );
});

test("it waits for the policies", async () => {
  const stack = await stackOf(
    `new Dependant("by-flag", { pro: new CloudflareUser("me").requireOutput("hasProZones") });`,
  );
  stack.standIn.script.user = [userReply({ suspended: true })];
  const output = await stack.fails("up", { ...underPack(), continueOnError: true });
  expect(Object.keys(violationsIn(output))).toEqual(["mandatory not-suspended me"]);
  expect((await stack.state()).ofType(":Dependant")).toEqual([]);
});

test("roles and permissions that Cloudflare left out reach a program and the command as null", async () => {
  const stack = await stackOf('exports.organizations = new CloudflareUser("me").organizations;');
  const organizations = [
    org(A, "Left out", { roles: undefined, permissions: null }),
    org(B, "None", { roles: [], permissions: [] }),
  ];
  stack.standIn.script.user = [userReply({ organizations })];
  const expected = [
    { roles: null, permissions: null },
    { roles: [], permissions: [] },
  ];
  await stack.succeeds("up");
  expect((await stack.state()).outputs.organizations).toMatchObject(expected);
  await stack.succeeds("refresh", { expectNoChanges: true });
  const { stdout } = await runCommand(["--json"], stack.env);
  expect(JSON.parse(stdout).organizations).toMatchObject(expected);
});
