import { fingerprint } from "../../provider/cloudflare/settings/credential";
import { TOKEN } from "../../tools/standIn/server";
import { USER_ID, wireOrganization as org, wireUser } from "../../tools/standIn/wire";
import {
  A,
  B,
  C,
  EMAIL,
  expectMentions,
  expectOmits,
  KEY,
  memberLogin,
  PERSONAL,
} from "../support/cloudflare";
import { refusal, stackOf } from "../support/stack";

const SECRET = expect.objectContaining({ ciphertext: expect.any(String) });
const login = { user: wireUser({ organizations: [org(A, `${EMAIL}'s Account`)] }), accounts: [] };

// Ciphertext is random, and could spell a short name by chance.
const inTheClear = (state) => state.text.replace(/"(ciphertext|salt)": "[^"]*"/g, "");

test.each([
  { from: "a plain argument", args: `{ apiKey: "${KEY}", email: "${EMAIL}" }`, secret: KEY },
  {
    from: "a secret argument",
    args: `{ apiToken: pulumi.secret("argument-token") }`,
    secret: "argument-token",
  },
  {
    from: "secret stack config",
    args: "{}",
    secret: "config-token",
    configKey: "cloudflare:apiToken",
  },
  { from: "the environment", args: "{}", secret: TOKEN },
])(
  "a credential from $from works through up and refresh, and stays out of plain state",
  async ({ args, secret, configKey }) => {
    const stack = await stackOf(`
    const me = new CloudflareUser("me", ${args});
    module.exports = { me, accountId: me.accountId };
  `);
    stack.standIn.logins = new Map([[secret, login]]);
    if (configKey) await stack.pulumi("config", "set", "--secret", configKey, secret);

    const hashes = ["api-token", "global-api-key"].map((kind) =>
      fingerprint({ kind, value: secret }),
    );

    for (const operation of ["up", "refresh"] as const) {
      const output = await stack.succeeds(operation, { diff: true });
      expect(stack.standIn.requests).toHaveLength(1);
      const state = await stack.state();
      expectOmits(output + inTheClear(state), [secret, ...hashes, ...PERSONAL]);
      expect(state.outputs).toMatchObject({
        accountId: A,
        me: {
          id: USER_ID,
          suspended: false,
          email: SECRET,
          zipcode: SECRET,
          organizations: SECRET,
        },
      });
    }
    const decrypted = await stack.pulumi("stack", "export", "--show-secrets");
    expect(decrypted).toContain(EMAIL);
    expect(decrypted).toMatch(new RegExp(hashes.join("|")));
    expect(decrypted).not.toContain(TOKEN);
  },
);

test("a personal field that appears only at a refresh is encrypted too", async () => {
  const stack = await stackOf(`module.exports = { phone: new CloudflareUser("me").telephone };`);
  stack.standIn.logins.set(TOKEN, { user: { id: USER_ID }, accounts: [] });
  await stack.succeeds("up");
  stack.standIn.logins.set(TOKEN, login);
  await stack.succeeds("refresh");
  expectOmits(inTheClear(await stack.state()), PERSONAL);
  expect(await stack.pulumi("stack", "export", "--show-secrets")).toContain("555 0100");
});

test("with default providers disabled, DynamicProvider works, and so does a rotated config token", async () => {
  const stack = await stackOf(`
    const me = new CloudflareUser("me", {}, { provider: new DynamicProvider("dynamic") });
    module.exports = { accountId: me.accountId, lookedUp: getCloudflareUser().then((user) => user.accountId) };
  `);
  const twoAccounts = {
    user: wireUser({ organizations: [org(A, "Production"), org(B, "Staging")] }),
    accounts: [],
  };
  stack.standIn.logins = new Map([["config-token", twoAccounts]]);
  await stack.pulumi(
    "config",
    "set-all",
    "--path",
    "--plaintext",
    "pulumi:disable-default-providers[0]=*",
    "--plaintext",
    "cloudflare-user:account=Staging",
    "--secret",
    "cloudflare:apiToken=config-token",
  );

  await stack.succeeds("up");
  const state = await stack.state();
  expect(state.outputs).toEqual({ accountId: B, lookedUp: B });
  expect(state.ofType(":providers:pulumi-nodejs")).toMatchObject([
    { urn: expect.stringMatching(/::dynamic$/) },
  ]);
  expect(state.text).not.toContain("config-token");

  stack.standIn.logins = new Map([["rotated-token", twoAccounts]]);
  await stack.pulumi("config", "set", "--secret", "cloudflare:apiToken", "rotated-token");
  expectMentions(await stack.fails("up", { refresh: true }), [
    "from stack config cloudflare:apiToken",
    "from stored state",
    "--run-program",
  ]);
  await stack.succeeds("refresh", { runProgram: true });

  // The pin works through the explicit provider too.
  stack.standIn.logins.set("rotated-token", memberLogin({ [C]: "Staging" }));
  expect(await stack.fails("up")).toContain(refusal(B));
});
