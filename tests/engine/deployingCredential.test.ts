import path from "node:path";
import { fingerprint } from "../../provider/cloudflare/settings/credential";
import { TOKEN } from "../../tools/standIn/server";
import { A, EMAIL, expectMentions, expectOmits, KEY } from "../support/cloudflare";
import { EXAMPLE_CONFIG } from "../support/command";
import { commandsUnder, type } from "../support/manual";
import { underPack, violationsIn } from "../support/policyPack";
import { CLOUDFLARE, stackOf } from "../support/stack";

const FIRST_CONFIG = path.join(__dirname, "fixtures/format-1/policy-config.json");
const VIOLATION = "mandatory deploying-credential test-test";
const TOKENS = [TOKEN, "config-token", "prod-token", "rotated-token"];
const SECRETS = [
  KEY,
  ...TOKENS,
  ...TOKENS.map((value) => fingerprint({ kind: "api-token", value })),
];

const PRELUDE = `${CLOUDFLARE}
  const bucket = (name, opts) => new cloudflare.R2Bucket(name, { accountId: "${A}", name }, opts);`;
const ORDINARY = `new CloudflareUser("me"); bucket("assets");`;

/** A stack under the first release's config, which says `"all": "mandatory"`. */
async function underFirstConfig(program) {
  const stack = await stackOf(PRELUDE + program);
  for (const secret of [KEY, ...TOKENS])
    stack.standIn.logins.set(secret, stack.standIn.logins.get(TOKEN));
  const flags = underPack(FIRST_CONFIG);
  return {
    ...stack,
    flags,
    setProgram: (changed) => stack.setProgram(PRELUDE + changed),
    setToken: (token) => stack.pulumi("config", "set", "--secret", "cloudflare:apiToken", token),
    async isCaught(...words) {
      const output = await stack.fails("preview", flags);
      expect(Object.keys(violationsIn(output))).toEqual([VIOLATION]);
      expectMentions(violationsIn(output)[VIOLATION], words);
      expectOmits(output, SECRETS);
      return output;
    },
    async passes(operation = "preview", more = {}) {
      const output = await stack.succeeds(operation, { ...flags, diff: true, ...more });
      expect(violationsIn(output)).toEqual({});
      expectOmits(output + (await stack.state()).text, SECRETS);
      return output;
    },
  };
}

test("an ordinary stack passes, and a rotated token is no change", async () => {
  const stack = await underFirstConfig(ORDINARY);
  // The provider reads no CF_ name, so the token deploys and is checked.
  Object.assign(stack.env, { CF_API_KEY: KEY, CF_EMAIL: EMAIL });
  await stack.passes("up");
  expect(stack.standIn.requests).toMatchObject([{ headers: { authorization: `Bearer ${TOKEN}` } }]);

  stack.env.CLOUDFLARE_API_TOKEN = "rotated-token";
  await stack.succeeds("refresh", { expectNoChanges: true });
  await stack.passes("preview", { expectNoChanges: true });
  await stack.passes("up", {
    target: ["urn:pulumi:test::test::cloudflare:index/r2Bucket:R2Bucket::assets"],
  });
});

test("a key in the environment takes precedence over a default provider's token in stack config", async () => {
  const stack = await underFirstConfig(ORDINARY);
  await stack.setToken("config-token");
  Object.assign(stack.env, { CLOUDFLARE_API_KEY: KEY, CLOUDFLARE_EMAIL: EMAIL });
  await stack.isCaught(
    "default provider",
    "stack config cloudflare:apiToken",
    "Unset CLOUDFLARE_API_KEY",
  );

  delete stack.env.CLOUDFLARE_API_KEY;
  await stack.passes("up");
  await stack.setToken("rotated-token");
  await stack.passes("preview", { expectNoChanges: true });
});

test("a component's provider needs a user of its own, beside the default provider's", async () => {
  const program = (args) => `${ORDINARY}
    const providers = [new cloudflare.Provider("prod", { apiToken: "prod-token" })];
    const parent = new pulumi.ComponentResource("test:index:Site", "site", {}, { providers });
    new CloudflareUser("deployer", ${args}, { parent });
    bucket("site", { parent });`;
  const stack = await underFirstConfig(program(`{ apiToken: "${TOKEN}" }`));
  await stack.isCaught('provider "prod"', "its apiToken argument", "{ apiToken }");

  stack.setProgram(program('{ apiToken: "prod-token" }'));
  await stack.passes();
});

test("an explicit provider takes no token from stack config, and one that is unknown says so", async () => {
  const program = (apiToken) => `new CloudflareUser("me");
    bucket("assets", { provider: new cloudflare.Provider("prod", { apiToken: ${apiToken} }) });`;
  const stack = await underFirstConfig(program("undefined"));
  await stack.setToken("config-token");
  await stack.isCaught('provider "prod"', "from CLOUDFLARE_API_TOKEN", "nothing from stack config");

  stack.setProgram(program('new Dependant("token", { value: "x" }).id'));
  await stack.isCaught("unknown in this preview");

  stack.setProgram(program('new pulumi.Config("cloudflare").requireSecret("apiToken")'));
  await stack.passes();
});

test("a first run with --target says what else to target, and a credential that nobody read still fails", async () => {
  const stack = await stackOf(`${PRELUDE} ${ORDINARY} bucket("other");`);
  const up = `pulumi up --policy-pack ${underPack().policyPack} --policy-pack-config ${EXAMPLE_CONFIG} --target '**::assets'`;
  const violation = violationsIn(await type(stack, up, "fails"))[VIOLATION];
  expect(violation).not.toContain("no CloudflareUser has read");
  const mended = `${up} ${/--target '.*'/.exec(violation)[0]}`;

  stack.standIn.logins.set("prod-token", stack.standIn.logins.get(TOKEN));
  stack.setProgram(
    `${PRELUDE} new CloudflareUser("me", { apiToken: "prod-token" }); bucket("assets");`,
  );
  expect(await type(stack, mended, "fails")).toContain("no CloudflareUser has read");

  stack.setProgram(`${PRELUDE} ${ORDINARY} bucket("other");`);
  expect(violationsIn(await type(stack, mended))).toEqual({});
  expect((await stack.state()).ofType(":R2Bucket")).toHaveLength(1);
});

test("the manual's way to deploy a stack's own zone passes the pack", async () => {
  const stack = await stackOf(`${CLOUDFLARE}
    const me = new CloudflareUser("me");
    const zone = new cloudflare.Zone("site", { account: { id: me.accountId }, name: "example.com" });
    new cloudflare.DnsRecord("www", { zoneId: zone.id, name: "www", type: "TXT", ttl: 1 });`);
  const listing = (id) => underPack({ "allowed-zones": { zoneIds: [id] } });
  const { policyPack, policyPackConfig } = listing(A);
  const [zoneAlone] = commandsUnder("docs/policies.md", "`allowed-zones`");
  await type(
    stack,
    `${zoneAlone} --policy-pack ${policyPack} --policy-pack-config ${policyPackConfig}`,
  );
  const [{ id }] = (await stack.state()).ofType(":Zone");
  expect(await stack.succeeds("up", listing(id))).toContain("www created");
});
