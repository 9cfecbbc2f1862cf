import { TOKEN } from "../../tools/standIn/server";
import {
  A,
  B,
  C,
  DEFAULT_NAMES,
  expectMentions,
  expectOmits,
  MASKED_NAME,
  memberLogin,
} from "../support/cloudflare";
import { writeFiles } from "../support/scratch";
import { exampleProgram, identities, PRELUDE, refusal, stackOf } from "../support/stack";

const BOTH = memberLogin({ [A]: "Production", [B]: "Staging" });
const ACCOUNT = `exports.accountId = new CloudflareUser("me").accountId;`;

test("the two-accounts example deploys to both with shared requests, and each user keeps its account", async () => {
  const stack = await stackOf(exampleProgram("two-accounts"));
  stack.standIn.logins.set(TOKEN, BOTH);
  await stack.succeeds("up");
  const state = await stack.state();
  expect([":R2Bucket", ":Zone", ":WorkersKvNamespace"].flatMap(state.ofType)).toMatchObject([
    { outputs: { accountId: A } },
    { outputs: { account: { id: A } } },
    { outputs: { accountId: B } },
  ]);
  expect(stack.standIn.requests).toMatchObject([{ path: "user" }, { path: "accounts" }]);

  // Another account of the same name does not stand in for the one that is named by id.
  stack.standIn.logins.set(TOKEN, memberLogin({ [A]: "Production", [C]: "Staging" }));
  expect(await stack.fails("up")).toContain(`This stack is in Cloudflare account ${B}`);

  // Names work too, and there the guard keeps each CloudflareUser in its account.
  stack.setProgram(`
    new CloudflareUser("production", { account: "Production" }).accountId;
    new CloudflareUser("staging", { account: "Staging" }).accountId;`);
  const output = await stack.fails("up");
  expect(output).toMatch(refusal(B));
  expect(output).not.toMatch(refusal(A));
  expect(identities(await stack.state())).toEqual(identities(state));
});

test("Cloudflare's own config key is obeyed, and a named account that is not found draws a warning", async () => {
  const stack = await stackOf(`${ACCOUNT} new CloudflareUser("flags", { account: "Agency" });`);
  stack.standIn.logins.set(TOKEN, BOTH);
  stack.env.CLOUDFLARE_DEFAULT_ACCOUNT_ID = B;
  await stack.pulumi("config", "set", "cloudflare:accountId", A);
  const output = await stack.succeeds("preview");
  expect(output).toContain(`accountId: "${A}"`);
  expect(output).toMatch(/warning: No Cloudflare account .*"Agency"/);
});

test("an account that the program puts into process.env is obeyed, and a credential is explained", async () => {
  const stack = await stackOf(`
    process.env.CLOUDFLARE_ACCOUNT_ID = "${B}";
    process.env.CLOUDFLARE_API_TOKEN = "${TOKEN}";
    ${ACCOUNT}`);
  stack.standIn.logins.set(TOKEN, BOTH);
  stack.env.CLOUDFLARE_ACCOUNT_ID = A;
  await stack.succeeds("up");
  expect((await stack.state()).outputs).toEqual({ accountId: B });
  await stack.succeeds("refresh", { expectNoChanges: true });

  delete stack.env.CLOUDFLARE_API_TOKEN;
  expectMentions(await stack.fails("preview"), ["dotenv", "Pass it as the apiToken argument"]);
});

test("a variable from before the import is the program's own, unless the program is inline", async () => {
  const stack = await stackOf("");
  // Inline, this is a caller whose own variable differs from the envVars that it gives the stack.
  const early = `process.env.CLOUDFLARE_ACCOUNT_ID = "${B}";`;
  writeFiles(stack.project, { "index.js": early + PRELUDE + ACCOUNT });
  stack.standIn.logins.set(TOKEN, BOTH);
  stack.env.CLOUDFLARE_ACCOUNT_ID = A;
  expect(await stack.succeeds("preview")).toContain(`accountId: "${B}"`);
  stack.goInline();
  expect(await stack.succeeds("preview")).toContain(`accountId: "${A}"`);
});

test("two default names lead to the right account, with no address printed or stored", async () => {
  const stack = await stackOf(ACCOUNT);
  stack.standIn.logins.set(TOKEN, memberLogin(DEFAULT_NAMES));
  const nameAccount = (name) => stack.pulumi("config", "set", "cloudflare-user:account", name);
  const unnamed = await stack.fails("preview");
  expectMentions(unnamed, [`${B}  ${MASKED_NAME}`, "cloudflare-user --show-secrets"]);

  await nameAccount(MASKED_NAME);
  const masked = await stack.fails("up");
  expectMentions(masked, ["is a masked name", "--show-secrets", "Give the account's id"]);
  expectOmits(masked, ["invitation"]);
  const { text } = await stack.state();

  await nameAccount(B);
  const named = await stack.succeeds("up");
  expect((await stack.state()).outputs).toEqual({ accountId: B });
  expectOmits(unnamed + masked + text + named, ["alice@", "bob@"]);
});
