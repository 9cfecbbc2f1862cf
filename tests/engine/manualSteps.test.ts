import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { ScriptTarget, transpile } from "typescript";
import { TOKEN } from "../../tools/standIn/server";
import { A, ACCOUNT_TOKEN, accountLogin, B, C, memberLogin } from "../support/cloudflare";
import { AS, BUCKET_URN, bucketProgram, deployed, refusedChange } from "../support/guarded";
import { blocksIn, commandsUnder, sectionOf, textOf, type } from "../support/manual";
import { CLOUDFLARE, identities, refusal, stackOf } from "../support/stack";

test("the drift check passes for anyone of the account after a person has deployed, and fails on drift", async () => {
  const [check] = commandsUnder("docs/guide.md", "Check for drift");
  const stack = await deployed(`
    const parent = new pulumi.ComponentResource("test:index:Site", "site");
    new Bucket("assets", new CloudflareUser("me").accountId);
    new Bucket("child", new CloudflareUser("inner", {}, { parent }).accountId);`);
  stack.standIn.logins
    .set(TOKEN, memberLogin({ [A]: "Production", [B]: "New" }, { betas: ["new"] }))
    .set("rotated-token", memberLogin({ [A]: "Production" }))
    .set(ACCOUNT_TOKEN, accountLogin(A));
  for (const token of [TOKEN, "rotated-token", ACCOUNT_TOKEN]) {
    stack.runAs({ CLOUDFLARE_API_TOKEN: token });
    expect(await type(stack, check)).not.toContain("warning");
  }
  stack.env.STAND_IN_DRIFTED = "assets";
  expect(await type(stack, check, "fails")).toContain("no changes were expected");
});

test.each([
  ["another token of the same user", "second-token", "credentialFingerprint"],
  ["an account's token", ACCOUNT_TOKEN, "userId"],
])("a saved plan fails with %s, and both ways round that work", async (_, token, property) => {
  const stack = await deployed(bucketProgram());
  const { logins } = stack.standIn;
  logins.set("second-token", logins.get(TOKEN)).set(ACCOUNT_TOKEN, accountLogin(A));
  const [save, flags] = [{ savePlan: "plan.json" }, { plan: "plan.json" }];
  await stack.succeeds("preview", save);

  stack.runAs({ CLOUDFLARE_API_TOKEN: token });
  const violation = new RegExp(`resource.* violates plan.*${property}`);
  // The engine ends this run in the middle of a call, which must draw no stack trace.
  await stack.isRefused("up", flags, violation);
  expect(textOf("docs/troubleshooting.md")).toMatch(violation);

  stack.runAs(AS.owner);
  await stack.keepsBuckets(flags);

  stack.runAs({ CLOUDFLARE_API_TOKEN: token });
  await stack.succeeds("preview", save);
  await stack.keepsBuckets(flags);
});

test("the package can be removed where a transform protects every resource", async () => {
  const protectAll = `pulumi.runtime.registerResourceTransform(({ props, opts }) => ({ props, opts: { ...opts, protect: true } }));`;
  const stack = await deployed(protectAll + bucketProgram());
  const buckets = identities({ resources: await stack.buckets() });
  stack.setProgram(`${protectAll} new Bucket("assets", "${A}");`);
  expect(await stack.fails("preview")).toContain("protected");

  const [list, unprotect] = commandsUnder("docs/guide.md", "If a transform protects");
  const urns = await type(stack, list);
  const urnOf = (_, kind) => new RegExp(`urn:\\S+:${kind}::me`).exec(urns)[0];
  await type(stack, unprotect.replace(/<URN of (\w+)>/g, urnOf));
  await stack.succeeds("up");
  expect((await stack.state()).text).not.toContain("cloudflare-user:");
  expect(identities({ resources: await stack.buckets() })).toEqual(buckets);
  expect(await stack.buckets()).toMatchObject([{ protect: true }]);
});

test("a pin that a late refusal left in the wrong account is removed, with nothing replaced", async () => {
  const other = `new Bucket("other", "${B}");`;
  const program = (wait) => `
    const me = new CloudflareUser("me");
    ${other}
    const slowly = (id) => require("node:timers/promises").setTimeout(${wait}, id);
    new Bucket("assets", me.accountId.apply(slowly));`;
  const stack = await deployed(`${other} new Bucket("assets", "${A}");`);
  stack.setProgram(program(6000));
  stack.runAs(AS.wrongVariable);
  await stack.isRefused("up", {}, refusedChange("assets", A, B));
  expect(await stack.pins()).toEqual([B]);
  stack.setProgram(program(0));
  stack.runAs({ CLOUDFLARE_ACCOUNT_ID: A });
  await stack.isRefused("preview", {}, refusal(B));

  const [list, remove] = commandsUnder("docs/troubleshooting.md", "The pin holds the wrong");
  const [urn] = /urn:\S+:AccountPin::me/.exec(await type(stack, list));
  await type(
    stack,
    remove.replace("<URN of AccountPin>", () => urn),
  );
  await stack.keepsBuckets();
  expect(await stack.pins()).toEqual([A]);
});

test("a state that has the id of something else as an account is corrected, with nothing replaced", async () => {
  const section = sectionOf("docs/troubleshooting.md", "The message names an account");
  const [[save], [restore, preview]] = blocksIn(section, "sh").map((code) =>
    code.trim().split("\n"),
  );
  const stack = await deployed(bucketProgram());
  async function storeAsAccount(id: string) {
    await type(stack, save);
    const file = path.join(stack.project, "state.json");
    const state = JSON.parse(readFileSync(file, "utf8"));
    state.deployment.resources.find(({ urn }) => urn === BUCKET_URN).outputs.accountId = id;
    writeFileSync(file, JSON.stringify(state));
    await type(stack, restore);
  }

  await storeAsAccount(C);
  await stack.isRefused("preview", {}, refusedChange("assets", C, A));
  await storeAsAccount(A);
  expect(await type(stack, preview)).not.toMatch(/replace|warning/);
  await stack.keepsBuckets({ expectNoChanges: true });
});

test("the guide's component passes the drift check under a colleague's token and CI's", async () => {
  const [code] = blocksIn(sectionOf("docs/guide.md", "Use it in a component"), "ts");
  const [check] = commandsUnder("docs/guide.md", "Check for drift");
  const stack = await deployed(
    `${CLOUDFLARE} const me = new CloudflareUser("me"); ${transpile(code, { target: ScriptTarget.ES2022 })}`,
  );
  expect(await stack.buckets()).toMatchObject([{ outputs: { accountId: A } }]);
  stack.standIn.logins
    .set("colleague", memberLogin({ [A]: "Production" }, { id: C }))
    .set(ACCOUNT_TOKEN, accountLogin(A));
  for (const token of ["colleague", ACCOUNT_TOKEN]) {
    stack.runAs({ CLOUDFLARE_API_TOKEN: token });
    expect(await type(stack, check)).not.toContain("warning");
  }
});

test("a function that mentions the CloudflareUser cannot be serialized, and one that has only its output can", async () => {
  const program = (id) => `
    const me = new CloudflareUser("me");
    const id = me.accountId;
    new pulumi.dynamic.Resource({ create: async () => ({ id: ${id}.get() }) }, "custom", {});`;
  const stack = await stackOf(program("me.accountId"));
  const { status, output } = await stack.operate("up");
  expect([status === 0, output]).toEqual([false, expect.stringContaining("Error serializing")]);
  stack.setProgram(program("id"));
  await stack.succeeds("up");
  expect((await stack.state()).ofType("dynamic:Resource")).toMatchObject([{ id: A }]);
});
