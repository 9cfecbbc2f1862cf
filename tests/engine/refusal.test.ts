import { rmSync } from "node:fs";
import path from "node:path";
import { TOKEN_ID, USER_ID } from "../../tools/standIn/wire";
import { A, ACCOUNT_TOKEN, accountLogin, B, expectOmits } from "../support/cloudflare";
import { AS, BUCKET_URN, bucketProgram, deployed, refusedChange } from "../support/guarded";
import { writeFiles } from "../support/scratch";
import { CLOCK, identities } from "../support/stack";

test("a stack with a hard-coded id is guarded from its first run, whatever else its state holds", async () => {
  const oddities = `
    const secret = new Bucket("secret", pulumi.secret("${A.toUpperCase()}"));
    new Bucket("odd", 7);
    new (class extends pulumi.ComponentResource {
      constructor() { super("test:index:Site", "site"); this.registerOutputs({ reference: secret }); }
    })();`;
  const stack = await deployed(`${oddities} new Bucket("assets", "${A}");`);
  stack.setProgram(oddities + bucketProgram());
  stack.runAs(AS.wrongVariable);

  const preview = await stack.isRefused("preview");
  expect(preview).toContain(`export CLOUDFLARE_ACCOUNT_ID=${A}`);
  expectOmits(preview, ["both-token", "    at ", "replace "]);
  await stack.isRefused("up", { target: [BUCKET_URN] });
  await stack.isRefused("up");
  expect(await stack.pins()).toEqual([]);

  stack.runAs(AS.owner);
  await stack.keepsBuckets({ target: [BUCKET_URN] });
});

test("a stranger is refused in every kind of run, and is not stored as the deployer", async () => {
  // Only an exported dependant shows the program that it has failed, which must not hang it.
  const program = (deployedBy) => `
    const me = new CloudflareUser("me");
    module.exports = { deployedBy: ${deployedBy}, bucket: new Bucket("assets", me.accountId).urn };
    me.accountId.apply((accountId) => new Bucket("inner", accountId));`;
  const stack = await deployed(program("me.id"));
  const before = identities(await stack.state());
  stack.runAs(AS.stranger);

  await stack.isRefused("up", { refresh: true, continueOnError: true }, "A refresh with it");
  await stack.isRefused("up", { continueOnError: true });
  await stack.isRefused("up", { target: [BUCKET_URN], continueOnError: true });
  const { outputs, ofType } = await stack.state();
  expect([outputs.deployedBy, ofType(":Identity")]).toMatchObject([
    USER_ID,
    [{ inputs: { userId: USER_ID, accountId: A }, outputs: { userId: USER_ID, accountId: A } }],
  ]);
  await stack.isRefused("refresh", { runProgram: true });
  await stack.isRefused("destroy", { runProgram: true });

  // Any credential of the stack's account deploys as usual.
  stack.standIn.logins.set(ACCOUNT_TOKEN, accountLogin(A));
  stack.runAs({ CLOUDFLARE_API_TOKEN: ACCOUNT_TOKEN });
  stack.setProgram(program("me.credentialOwner"));
  await stack.keepsBuckets();
  expect((await stack.state()).ofType(":Identity")).toMatchObject([
    { outputs: { userId: TOKEN_ID } },
  ]);
  expect(identities(await stack.state())).toEqual(before);
});

test("neither a lost pin nor an argument from the environment opens another account", async () => {
  const program = (user) => bucketProgram(user, "{ protect: true }");
  const stack = await deployed(program('"me", {}, { protect: true }'));
  const isProtected = (await stack.state()).resources.filter(({ protect }) => protect);
  expect(isProtected.map(({ urn }) => urn)).toEqual([BUCKET_URN]);

  stack.runAs(AS.wrongVariable);
  const [{ urn }] = (await stack.state()).ofType(":AccountPin");
  await stack.isRefused("up", { replace: [urn] });

  // A program that does not use accountId deploys as anyone, and drops the pin.
  stack.setProgram(`new CloudflareUser("me"); new Bucket("assets", "${A}", { protect: true });`);
  await stack.keepsBuckets();
  expect(await stack.pins()).toEqual([]);
  stack.setProgram(program('"me", { account: process.env.TARGET }'));
  stack.runAs({ ...AS.memberOfBoth, TARGET: B });
  await stack.isRefused("up", {}, refusedChange("assets", A, B));
});

test("a pin guards a stack without Cloudflare's resources through a rename, and outlives the package", async () => {
  const program = (name) => `
    const parent = new pulumi.ComponentResource("test:index:Site", "site");
    exports.accountId = new CloudflareUser("${name}", { account: "Production" }, { parent }).accountId;`;
  const stack = await deployed(program("a::b"));
  // Its own argument would let a resource without a pin go on, so this shows that the pin is found.
  stack.runAs(AS.stranger);
  await stack.isRefused("preview");
  stack.setProgram(`
    const provider = new DynamicProvider("dynamic");
    exports.accountId = new CloudflareUser("renamed", {}, { provider }).accountId;`);
  await stack.isRefused("preview");

  const exported = path.join(stack.project, "state.json");
  await stack.pulumi("stack", "export", "--file", exported);
  rmSync(path.join(stack.project, "node_modules/pulumi-cloudflare-user"));
  writeFiles(stack.project, { "index.js": "" });
  await stack.succeeds("up");
  expect(await stack.pins()).toEqual([]);
  await stack.pulumi("stack", "import", "--file", exported);
  await stack.succeeds("destroy");
  expect((await stack.state()).resources).toEqual([]);
});

test.each(["under Pulumi's runner", "inline"])(
  "with parallel: 1, a refused resource ends the run with its reason %s, whatever waits behind it",
  async (where) => {
    const program = (id) => `
    const me = new CloudflareUser("me");
    const bucket = new Bucket("assets", "${id}", { deleteBeforeReplace: true });
    pulumi.log.info("This holds up every later log.", bucket);
    me.accountId.apply((id) => new Bucket("inner", id));`;
    const stack = await deployed(program(A));
    stack.setProgram(program(B));
    if (where === "inline") stack.goInline();
    const parallel = 1;
    await stack.isRefused("preview", { parallel }, refusedChange("assets", A, B));
    for (const flags of [{}, { continueOnError: true, target: [BUCKET_URN] }]) {
      await stack.isRefused("up", { ...flags, parallel }, refusedChange("assets", A, B));
    }
    stack.setProgram(program(A));
    await stack.keepsBuckets({ parallel, expectNoChanges: true });
  },
);

test("a refusal that a transform holds up shows its reason after seven seconds", async () => {
  const stack = await deployed(`${CLOCK}
    pulumi.runtime.registerResourceTransform(async ({ type }) => {
      if (!type.endsWith(":Refusal")) return;
      pretendPassed(7);
      await require("node:timers/promises").setTimeout(500);
    });
    ${bucketProgram()}`);
  stack.runAs(AS.stranger);
  const [, diagnostics] = (await stack.isRefused("up")).split("Diagnostics:");
  expect(diagnostics).toMatch(/warning: .* not yet taken this refusal:\n +This stack is in/);
});

test("with several CloudflareUsers, one in a component, a refusal is its message and nothing more", async () => {
  const program = (id) => `
    const me = new CloudflareUser("me");
    const parent = new pulumi.ComponentResource("test:index:Site", "site");
    const inner = new CloudflareUser("inner", {}, { parent });
    new Bucket("own", me.accountId);
    new Bucket("child", inner.accountId, { parent });
    new Bucket("assets", "${id}");`;
  const stack = await deployed(program(A));
  stack.setProgram(program(B));
  // The late calls that once followed it came in a race, in about two runs of three.
  for (const operation of ["preview", "preview", "preview", "preview", "up", "up"]) {
    const output = await stack.isRefused(operation, {}, refusedChange("assets", A, B));
    expect(output).toMatch(
      /Diagnostics:\n.*Refusal.*\n +error: .*\n.*\n.*Move a stack.*\s+(Outputs|Resources):/,
    );
  }
});
