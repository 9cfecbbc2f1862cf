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
  {
    from: "a plain argument, a secret one and the environment",
    args: [
      `{ apiKey: "${KEY}", email: "${EMAIL}" }`,
      `{ apiToken: pulumi.secret("argument-token") }`,
      "{}",
    ],
    secrets: [KEY, "argument-token", TOKEN],
  },
  { from: "secret stack config", args: ["{}"], secrets: ["config-token"], inConfig: true },
])(
  "a credential from $from works through up and refresh, and stays out of plain state",
  async ({ args, secrets, inConfig }) => {
    const stack = await stackOf(`
      exports.all = [${args.join()}].map((args, n) => {
        const me = new CloudflareUser("me-" + n, args);
        return { me, accountId: me.accountId };
      });`);
    if (inConfig)
      await stack.pulumi("config", "set", "--secret", "cloudflare:apiToken", secrets[0]);
    const hashes = secrets.map((value) =>
      fingerprint({ kind: value === KEY ? "global-api-key" : "api-token", value }),
    );
    const me = {
      id: USER_ID,
      suspended: false,
      email: SECRET,
      zipcode: SECRET,
      organizations: SECRET,
    };

    // The telephone number appears only at the refresh, and must be encrypted too.
    for (const [operation, telephone] of [
      ["up", null],
      ["refresh", wireUser().telephone],
    ] as const) {
      const user = { ...login.user, telephone };
      stack.standIn.logins = new Map(secrets.map((secret) => [secret, { ...login, user }]));
      const output = await stack.succeeds(operation, { diff: true });
      expect(stack.standIn.requests).toHaveLength(secrets.length);
      const state = await stack.state();
      expectOmits(output + inTheClear(state), [...secrets, ...hashes, ...PERSONAL]);
      expect(state.outputs.all).toMatchObject(secrets.map(() => ({ accountId: A, me })));
    }
    const decrypted = await stack.pulumi("stack", "export", "--show-secrets");
    expectMentions(decrypted, [EMAIL, "555 0100", ...hashes]);
    expect(decrypted).not.toContain(TOKEN);
  },
);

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
  expect(await stack.fails("up")).toMatch(refusal(B));
});
