import { TOKEN } from "../../../tools/standIn/server";
import { USER_ID, wireOrganization as org, wireUser } from "../../../tools/standIn/wire";
import { A, accountLogin, B, countRequests, userReply } from "../../support/cloudflare";
import { stackOf, USER_AND_DEPENDANT } from "../../support/stack";

test("a stack's life: preview, up, a changed user, refresh and destroy", async () => {
  const stack = await stackOf(USER_AND_DEPENDANT);

  stack.standIn.script.user = [{ status: 503 }, userReply()];
  const preview = await stack.succeeds("preview");
  expect(preview).toMatch(/warning: GET \/user .*HTTP 503.* Trying again in/);
  expect(preview).toMatch(new RegExp(`accountId +: "${A}"`));
  expect(preview).toMatch(new RegExp(`\\bid +: "${USER_ID}"`));

  await stack.succeeds("up");
  const deployed = await stack.state();
  expect(deployed.outputs).toEqual({ id: USER_ID, accountId: A, hasProZones: true });
  expect(deployed.ofType(":Dependant")).toMatchObject([
    { inputs: { accountId: A }, dependencies: [deployed.ofType(":User")[0].urn] },
  ]);

  stack.standIn.script.user = [userReply({ two_factor_authentication_enabled: false })];
  const changed = await stack.fails("preview", { diff: true, expectNoChanges: true });
  expect(changed).toMatch(/twoFactorAuthenticationEnabled: true => false/);
  expect(stack.standIn.requests).toMatchObject([{ method: "GET", path: "user" }]);

  for (const runProgram of [false, true]) {
    stack.standIn.script.user = [userReply({ betas: [`program-${runProgram}`] })];
    await stack.succeeds("refresh", { runProgram });
    expect((await stack.state()).ofType(":User")[0].outputs.betas).toEqual([
      `program-${runProgram}`,
    ]);
  }

  await stack.succeeds("destroy");
  expect(stack.standIn.requests).toEqual([]);
  expect((await stack.state()).resources).toEqual([]);
});

test("resources with other credentials or accounts do not mix, and 50 with one share their requests", async () => {
  const stack = await stackOf(`
    const many = Array.from({ length: 50 }, (_, n) =>
      new CloudflareUser("me-" + n, { account: n % 2 ? "Staging" : "Production" }));
    const other = new CloudflareUser("other", { apiToken: "other-token" });
    module.exports = { many: many.map((me) => [me.id, me.accountId]), other: [other.id, other.accountId] };
  `);
  const otherId = "2".repeat(32);
  const { logins } = stack.standIn;
  logins.set(TOKEN, {
    user: wireUser({ organizations: [org(A, "Production"), org(B, "Staging")] }),
    accounts: [],
  });
  logins.set("other-token", {
    user: wireUser({ id: otherId, organizations: [org(B, "Staging")] }),
    accounts: [],
  });

  for (const operation of ["up", "refresh"] as const) {
    await stack.succeeds(operation);
    const sent = stack.standIn.requests.map(
      ({ path, headers }) => `${path} ${headers.authorization}`,
    );
    expect(sent.sort()).toEqual([
      `accounts Bearer ${TOKEN}`,
      "user Bearer other-token",
      `user Bearer ${TOKEN}`,
    ]);
  }
  expect((await stack.state()).outputs).toEqual({
    many: Array.from({ length: 50 }, (_, n) => [USER_ID, n % 2 ? B : A]),
    other: [otherId, B],
  });
});

test("50 resources with an account's token share its requests, on one connection", async () => {
  const stack = await stackOf(`for (let n = 0; n < 50; n++) new CloudflareUser("me-" + n);`);
  stack.standIn.logins.set(TOKEN, accountLogin(A));
  await stack.succeeds("preview");
  const { requests, sockets } = stack.standIn;
  expect(requests.map(({ path }) => path)).toEqual([
    "user",
    "accounts",
    `accounts/${A}/tokens/verify`,
  ]);
  expect(sockets).toHaveLength(1);
});

test("a setting that is unknown in preview puts the read off, rather than run it as another identity", async () => {
  // The unknown depends on no resource, so only the unknown id can be what skips the read.
  const stack = await stackOf(`
    const apiToken = pulumi.output(pulumi.runtime.isDryRun() ? pulumi.unknown : "late-token");
    module.exports = { accountId: new CloudflareUser("me", { apiToken }).accountId };
  `);
  stack.standIn.logins.set("late-token", {
    user: wireUser({ organizations: [org(B, "Late")] }),
    accounts: [],
  });

  expect(await stack.succeeds("preview")).toMatch(/accountId: (\[unknown\]|output<string>)/);
  expect(countRequests(stack.standIn)).toBe(0);
  await stack.succeeds("up");
  expect((await stack.state()).outputs).toEqual({ accountId: B });
});
