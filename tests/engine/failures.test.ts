import { TOKEN } from "../../tools/standIn/server";
import { wireOrganization as org, wireUser } from "../../tools/standIn/wire";
import { A, B, C, expectMentions, memberLogin } from "../support/cloudflare";
import { identities, stackOf, USER_AND_DEPENDANT } from "../support/stack";

const STACK_FRAME = /^\s+at .*:\d+/m;

test("with several accounts and none named, the flags deploy and accountId fails with the list", async () => {
  const stack = await stackOf(
    `module.exports = { suspended: new CloudflareUser("me").suspended };`,
  );
  const accounts = [org(A, "Production"), org(B, "Staging")];
  stack.standIn.logins.set(TOKEN, { user: wireUser({ organizations: accounts }), accounts });
  await stack.succeeds("up");
  expect((await stack.state()).outputs).toEqual({ suspended: false });

  stack.setProgram(USER_AND_DEPENDANT);
  for (const continueOnError of [false, true]) {
    const output = await stack.fails("up", { continueOnError });
    expectMentions(output, [`${A}  Production`, `${B}  Staging`, "CLOUDFLARE_ACCOUNT_ID"]);
    expect(output).not.toMatch(STACK_FRAME);
    expect((await stack.state()).ofType(":Dependant")).toEqual([]);
  }
});

test.each([false, true])(
  "a refused token reads cleanly and creates no dependant (--continue-on-error: %s)",
  async (continueOnError) => {
    const stack = await stackOf(`${USER_AND_DEPENDANT}
    new Dependant("zone", { account: { id: me.accountId } });
    new Dependant("record", {}, { dependsOn: me });
  `);
    stack.env.CLOUDFLARE_API_TOKEN = "wrong-token";

    const output = await stack.fails("up", { continueOnError });
    expect(output).toContain(
      "Cloudflare refused the API token from CLOUDFLARE_API_TOKEN (HTTP 403, 9109 Invalid access token)",
    );
    expect(output).not.toMatch(STACK_FRAME);
    expect(output).toContain("the error of the cloudflare:User resource has the cause");
    expect(output).not.toContain("wrong-token");
    expect(stack.standIn.requests).toHaveLength(1);
    expect((await stack.state()).ofType(":Dependant")).toEqual([]);
  },
);

test("a failed read leaves the state as it was", async () => {
  const stack = await stackOf(USER_AND_DEPENDANT);
  await stack.succeeds("up");
  const resources = async () => {
    const { deployment } = JSON.parse(await stack.pulumi("stack", "export", "--show-secrets"));
    return Object.fromEntries(
      deployment.resources.map(({ urn, id, inputs, outputs }) => [urn, { id, inputs, outputs }]),
    );
  };
  const before = await resources();

  stack.env.CLOUDFLARE_API_TOKEN = "wrong-token";
  for (const operation of ["up", "refresh"] as const) {
    await stack.fails(operation);
    expect(await resources()).toEqual(before);
  }

  // Here Pulumi runs the program to its end, and so stores the stack's own outputs anew.
  await stack.fails("up", { continueOnError: true });
  const root = "urn:pulumi:test::test::pulumi:pulumi:Stack::test-test";
  expect(await resources()).toEqual({ ...before, [root]: expect.anything() });
});

test("a deployed stack whose account can no longer be chosen loses nothing", async () => {
  const stack = await stackOf(
    `new Dependant("bucket", { accountId: new CloudflareUser("me").accountId });`,
  );
  await stack.succeeds("up");
  const before = identities(await stack.state());
  stack.standIn.logins.set(TOKEN, memberLogin({ [B]: "Staging", [C]: "Agency" }));
  expect(await stack.fails("up")).toContain("none is named");
  expect(identities(await stack.state())).toEqual(before);
});
