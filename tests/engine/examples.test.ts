import { TOKEN } from "../../tools/standIn/server";
import { failure, INTERNAL_ERROR, USER_ID } from "../../tools/standIn/wire";
import { A, accountLogin, C, EMAIL, expectOmits, memberLogin } from "../support/cloudflare";
import { deployed } from "../support/guarded";
import { exampleProgram, identities, stackOf } from "../support/stack";

/** A stack that runs this example. */
async function example(name: string) {
  const stack = await stackOf(exampleProgram(name));
  const cloudflares = async () => {
    const { resources } = JSON.parse(
      await stack.pulumi("stack", "export", "--show-secrets"),
    ).deployment;
    return resources.filter(({ type }) => type.startsWith("cloudflare:"));
  };
  return {
    ...stack,
    cloudflares,
    runAs: (login) => stack.standIn.logins.set(TOKEN, login),
    /** What the plugin was asked to create, by name. The stand-in gives that back as the outputs. */
    async deploy() {
      await stack.succeeds("up");
      const all = await cloudflares();
      return Object.fromEntries(all.map(({ urn, outputs }) => [urn.split("::").at(-1), outputs]));
    },
    async failsAndKeepsAll(words: string) {
      const before = identities({ resources: await cloudflares() });
      expect(await stack.fails("up")).toContain(words);
      expect(identities({ resources: await cloudflares() })).toEqual(before);
    },
  };
}

const secretly = (value) => expect.objectContaining({ plaintext: JSON.stringify(value) });

test("the README's facts about the user need a user's token, and stay as they are without one", async () => {
  const stack = await example("quick-start/withUser");
  expect(await stack.deploy()).toEqual({});
  const facts = {
    id: USER_ID,
    organizations: [{ id: A, name: "Production" }],
    twoFactorAuthenticationEnabled: true,
    hasProZones: true,
  };
  expect((await stack.state()).outputs).toMatchObject(facts);
  stack.runAs(accountLogin(A));
  await stack.failsAndKeepsAll("such a token has no user");
  expect((await stack.state()).outputs).toMatchObject(facts);
});

test("the README's program rides out a short outage, and a long one changes nothing", async () => {
  const stack = await example("quick-start");
  const outage = failure(503, 10001, "Unable to authenticate request");
  stack.standIn.script.user = [outage, failure(429, 10000, "Authentication error"), undefined];
  const shortOne = await stack.succeeds("up");
  expect(shortOne).toMatch(/warning: .*HTTP 503, 10001.*retry 1 of 3/);
  expect(shortOne).toMatch(/warning: .*HTTP 429, 10000.*retry 2 of 3/);
  expect(await stack.cloudflares()).toMatchObject([{ outputs: { accountId: A } }]);

  const before = await stack.state();
  for (const reply of [outage, failure(500, 10000, INTERNAL_ERROR)]) {
    stack.standIn.script.user = [reply];
    const longOne = await stack.fails("up");
    expect(longOne).toMatch(/error: .*failed at the server.*\n.*Try again later/);
    expectOmits(shortOne + longOne, ["refused", "mistyped", "revoked"]);
    expect(stack.standIn.requests).toHaveLength(4);
    const after = await stack.state();
    expect([identities(after), after.outputs]).toEqual([identities(before), before.outputs]);
  }
});

test("an API token's policy names the user, and never an account's token", async () => {
  const stack = await example("outputs/apiToken");
  const policy = {
    effect: "allow",
    permissionGroups: [{ id: "8acbe5bb0d54464ab867149d7f7cf8ac" }],
    resources: `{"com.cloudflare.api.user.${USER_ID}":"*"}`,
  };
  expect(await stack.deploy()).toEqual({
    "read-user": { name: "Read my user", policies: [policy] },
  });
  stack.runAs(accountLogin(A));
  await stack.failsAndKeepsAll("such a token has no user");
});

test("a notification goes to the deployer's address, which the state keeps secret", async () => {
  const stack = await example("outputs/notification");
  expect(await stack.deploy()).toEqual({
    certificates: {
      accountId: A,
      name: "Certificates",
      enabled: true,
      alertType: "universal_ssl_event_type",
      mechanisms: { emails: [{ id: secretly(EMAIL) }] },
    },
  });
  expect((await stack.state()).text).not.toContain(EMAIL);

  stack.runAs(memberLogin({ [A]: "Production" }, { id: C, email: "colleague@example.com" }));
  expect((await stack.deploy()).certificates.mechanisms).toEqual({
    emails: [{ id: secretly("colleague@example.com") }],
  });
});

test("protect keeps a resource that a flag decides from a colleague without that flag", async () => {
  const stack = await deployed(`
    const me = new CloudflareUser("me");
    me.hasProZones.apply((isPro) => void (isPro && new Bucket("assets", me.accountId, { protect: true })));`);
  stack.standIn.logins.set(
    TOKEN,
    memberLogin({ [A]: "Production" }, { id: C, has_pro_zones: false }),
  );
  expect(await stack.fails("up", { skipPreview: false })).toContain("protect");
  expect(await stack.buckets()).toHaveLength(1);
});
