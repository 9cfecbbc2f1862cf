import { A, ACCOUNT_TOKEN, accountLogin, expectOmits, PERSONAL } from "../support/cloudflare";
import { deployed } from "../support/guarded";

const user = (rest: string) =>
  `const me = new CloudflareUser("me"); new Bucket("assets", me.accountId); ${rest}`;

async function thenDeployedByCi(program: string) {
  const stack = await deployed(program);
  stack.standIn.logins.set(ACCOUNT_TOKEN, accountLogin(A));
  stack.runAs({ CLOUDFLARE_API_TOKEN: ACCOUNT_TOKEN });
  return stack;
}

test("each way to take an output of the user ends the run", async () => {
  const stack = await thenDeployedByCi(user(""));
  for (const taking of [
    "me.email;",
    "exports.me = me;",
    'exports.site = Object.assign(new pulumi.ComponentResource("test:index:Site", "site"), { me });',
    'new pulumi.ComponentResource("test:index:Site", "site", { me });',
  ]) {
    stack.setProgram(user(taking));
    const message = await stack.isRefused("up", {}, "such a token has no user");
    expect(message).toContain("export the whole CloudflareUser, or to pass it on");
    expectOmits(message, [ACCOUNT_TOKEN, ...PERSONAL]);
  }
});

test("a program that takes none runs under both kinds of token, and a refresh shows no change", async () => {
  const stack = await thenDeployedByCi(
    user(`
      new Bucket("child", me.accountId, { parent: me });
      new Bucket("after", me.requireOutput("accountId"), { dependsOn: me });
      new Bucket("listed", "${A}", { dependsOn: [me] });
      new pulumi.ComponentResource("test:index:Site", "site", { accountId: me.accountId });
      module.exports = { kind: me.credentialKind, owner: me.credentialOwner };`),
  );
  await stack.keepsBuckets();
  const { outputs, ofType } = await stack.state();
  expect(outputs).toEqual({ kind: "api-token", owner: "account" });
  expect(ofType(":User")).toMatchObject([{ outputs: { betas: [], suspended: null } }]);
  await stack.succeeds("refresh", { expectNoChanges: true });
});
