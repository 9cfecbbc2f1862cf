import { readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { ModuleKind, transpile } from "typescript";
import { CHECKOUT } from "../../tools/process";
import { TOKEN } from "../../tools/standIn/server";
import { TOKEN_ID } from "../../tools/standIn/wire";
import {
  A,
  ACCOUNT_TOKEN,
  accountLogin,
  B,
  C,
  expectMentions,
  expectOmits,
  memberLogin,
} from "../support/cloudflare";
import { writeFiles } from "../support/scratch";
import { identities, stackOf } from "../support/stack";

const README = readFileSync(path.join(CHECKOUT, "README.md"), "utf8");
const BUCKET = "urn:pulumi:test::test::pulumi-nodejs:dynamic/test:Dependant::bucket";
const REFUSED = `pinned to Cloudflare account ${A}`;

const program = (args = "{}", opts = "{}") => `
  const me = new CloudflareUser("me", ${args}, ${opts});
  new Dependant("bucket", { accountId: me.accountId }, { replaceOnChanges: ["accountId"] });
  module.exports = { accountId: me.accountId };`;

/** A stack of account A, where "other-token" is a user of account B, which has the same name. */
async function deployed(source) {
  const stack = await stackOf(source);
  stack.standIn.logins.set("other-token", memberLogin({ [B]: "Production" }, { id: C }));
  await stack.succeeds("up");
  return stack;
}

const bucketAccount = async (stack) =>
  (await stack.state()).ofType(":Dependant")[0].inputs.accountId;

test("the README's program stays in its account, whoever of that account deploys it", async () => {
  const stack = await stackOf("");
  const source = /```ts\n(.*?)```/s.exec(README)[1];
  writeFiles(stack.project, { "index.js": transpile(source, { module: ModuleKind.CommonJS }) });
  stack.standIn.logins
    .set("colleague-token", memberLogin({ [A]: "Production" }, { id: C }))
    .set(ACCOUNT_TOKEN, accountLogin(A))
    .set("cfat_other-token", accountLogin(B));
  await stack.succeeds("up");
  const bucket = (await stack.state()).ofType(":R2Bucket");
  expect(bucket).toMatchObject([{ outputs: { accountId: A } }]);

  for (const [token, deployedBy] of [
    ["colleague-token", C],
    [ACCOUNT_TOKEN, TOKEN_ID],
  ]) {
    stack.env.CLOUDFLARE_API_TOKEN = token;
    await stack.succeeds("up");
    const { outputs, ofType } = await stack.state();
    expect([outputs, ofType(":R2Bucket")]).toMatchObject([
      { deployedBy },
      bucket.map(({ id, modified }) => ({ id, modified })),
    ]);
  }

  stack.env.CLOUDFLARE_API_TOKEN = "cfat_other-token";
  expect(await stack.fails("up")).toContain(REFUSED);
  expect((await stack.state()).ofType(":R2Bucket")).toMatchObject([{ id: bucket[0].id }]);
});

test("another account is refused in every kind of run, and the rightful user then deploys", async () => {
  // Nothing but an exported dependant shows the program that it has failed, which must not hang it.
  const stack = await deployed(`
    const me = new CloudflareUser("me");
    exports.bucket = new Dependant("bucket", { accountId: me.accountId }, { replaceOnChanges: ["*"] }).id;
    me.accountId.apply((accountId) => new Dependant("inner", { accountId }, { replaceOnChanges: ["*"] }));`);
  const before = identities(await stack.state());
  stack.env.CLOUDFLARE_API_TOKEN = "other-token";

  const preview = await stack.fails("preview");
  expectMentions(preview, [
    REFUSED,
    `API token from CLOUDFLARE_API_TOKEN chose account ${B}`,
    `use a credential of account ${A}`,
    `pulumi config set cloudflare-user:account ${B}`,
  ]);
  expectOmits(preview, ["other-token", "    at ", "replace "]);

  async function expectRefused(flags) {
    expect(await stack.fails("up", flags)).toContain(REFUSED);
    const state = await stack.state();
    expect([identities(state), state.outputs]).toEqual([before, { bucket: "x" }]);
  }
  for (const flags of [
    { continueOnError: true },
    { target: [BUCKET] },
    { target: [BUCKET], continueOnError: true },
    { refresh: true },
  ]) {
    await expectRefused(flags);
  }
  await stack.succeeds("refresh");
  await stack.fails("refresh", { runProgram: true });
  await expectRefused({});

  stack.env.CLOUDFLARE_API_TOKEN = TOKEN;
  await stack.succeeds("up");
  expect(identities(await stack.state())).toEqual(before);
  expect(await bucketAccount(stack)).toBe(A);
});

test("only an id in config or the argument moves the stack, and the pin then holds the new account", async () => {
  const stack = await deployed(program("{ account: process.env.ARGUMENT }"));
  stack.standIn.logins.set("both-token", memberLogin({ [A]: "Old", [B]: "New" }));

  Object.assign(stack.env, { CLOUDFLARE_API_TOKEN: "both-token", CLOUDFLARE_ACCOUNT_ID: B });
  expectMentions(await stack.fails("up"), [REFUSED, "named by CLOUDFLARE_ACCOUNT_ID"]);
  delete stack.env.CLOUDFLARE_ACCOUNT_ID;
  Object.assign(stack.env, { CLOUDFLARE_API_TOKEN: "other-token", ARGUMENT: "Production" });
  expectMentions(await stack.fails("up"), [REFUSED, "named by the account argument"]);
  delete stack.env.ARGUMENT;

  await stack.pulumi("config", "set", "cloudflare-user:account", B);
  // A part of the stack would move, and the pin would not know.
  expectMentions(await stack.fails("up", { target: [BUCKET] }), [REFUSED, "on the whole stack"]);
  expect(await stack.succeeds("preview")).toMatch(/bucket replace/);
  await stack.succeeds("up");
  expect(await bucketAccount(stack)).toBe(B);

  await stack.pulumi("config", "rm", "cloudflare-user:account");
  await stack.succeeds("up", { expectNoChanges: true });
  stack.env.CLOUDFLARE_API_TOKEN = TOKEN;
  expect(await stack.fails("up")).toContain(`pinned to Cloudflare account ${B}`);

  stack.env.ARGUMENT = A;
  await stack.succeeds("up");
  expect(await bucketAccount(stack)).toBe(A);
});

test("a stack that uses only flags deploys as anyone, and gains a pin with accountId, also under --target", async () => {
  const stack = await deployed(
    `new Dependant("bucket", { pro: new CloudflareUser("me").hasProZones });`,
  );
  stack.env.CLOUDFLARE_API_TOKEN = "other-token";
  await stack.succeeds("up");
  expect((await stack.state()).ofType(":AccountPin")).toEqual([]);

  stack.setProgram(program());
  expect(await stack.succeeds("preview", { target: [BUCKET], diff: true })).toContain(
    `accountId: "${B}"`,
  );
  await stack.succeeds("up", { target: [BUCKET] });
  expect(await bucketAccount(stack)).toBe(B);
});

test("the pin survives a change of provider, and is not in the way of a rename or an uninstall", async () => {
  const stack = await deployed(program("{}", "{ protect: true }"));
  expect((await stack.state()).resources.filter(({ protect }) => protect)).toEqual([]);

  stack.setProgram(program("{}", '{ provider: new DynamicProvider("dynamic") }'));
  stack.env.CLOUDFLARE_API_TOKEN = "other-token";
  expect(await stack.fails("up")).toContain(REFUSED);

  stack.env.CLOUDFLARE_API_TOKEN = TOKEN;
  stack.setProgram(program().replace('"me"', '"renamed"'));
  await stack.succeeds("up");
  const exported = path.join(stack.project, "state.json");
  await stack.pulumi("stack", "export", "--file", exported);

  rmSync(path.join(stack.project, "node_modules/pulumi-cloudflare-user"));
  writeFiles(stack.project, { "index.js": "" });
  await stack.succeeds("up");
  expect((await stack.state()).ofType(":AccountPin")).toEqual([]);
  await stack.pulumi("stack", "import", "--file", exported);
  await stack.succeeds("destroy");
  expect((await stack.state()).resources).toEqual([]);
});
