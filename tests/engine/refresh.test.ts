import { A, ACCOUNT_TOKEN, accountLogin, B } from "../support/cloudflare";
import { AS, bucketProgram, deployed, refusedChange } from "../support/guarded";

const WRONG_REFRESH = new RegExp(`This stack is in Cloudflare account ${A}, and the API token`);
const TOKEN_OF_B = { CLOUDFLARE_API_TOKEN: ACCOUNT_TOKEN, CLOUDFLARE_ACCOUNT_ID: B };

test("a refresh outside the stack's account fails, and the right one passes, after any run", async () => {
  const stack = await deployed(bucketProgram());
  stack.standIn.logins.set(ACCOUNT_TOKEN, accountLogin(B)).set("cfat_own", accountLogin(A));
  for (const lastRun of [
    async () => undefined,
    () => (stack.runAs(AS.wrongVariable), stack.succeeds("refresh")),
    () => (stack.runAs(TOKEN_OF_B), stack.isRefused("up")),
  ]) {
    await lastRun();
    for (const [env, flags] of [
      [TOKEN_OF_B, { skipPreview: false }],
      [AS.stranger, { parallel: 1 }],
    ]) {
      stack.runAs(env);
      await stack.isRefused("refresh", flags, WRONG_REFRESH);
    }
    stack.runAs({ CLOUDFLARE_API_TOKEN: "cfat_own", CLOUDFLARE_ACCOUNT_ID: A });
    await stack.succeeds("refresh");
  }
  stack.runAs(AS.owner);
  await stack.keepsBuckets({ refresh: true, skipPreview: false });
});

test("the right refresh passes after a refused adoption, whose argument named another account", async () => {
  const stack = await deployed(`new Bucket("assets", "${A}");`);
  stack.setProgram(bucketProgram(`"me", { account: "${B}" }`));
  stack.runAs(AS.memberOfBoth);
  await stack.isRefused("up", {}, refusedChange("assets", A, B));
  stack.setProgram(bucketProgram());
  stack.runAs(AS.owner);
  await stack.keepsBuckets({ refresh: true });
});

test("a wrong token that a refused run has stored from config fails a refresh, whose advice works", async () => {
  const stack = await deployed(bucketProgram());
  await stack.pulumi("config", "set", "--secret", "cloudflare:apiToken", "other-token");
  await stack.isRefused("up");
  await stack.pulumi("config", "rm", "cloudflare:apiToken");
  expect(await stack.isRefused("refresh", {}, WRONG_REFRESH)).toContain("add --run-program");
  await stack.succeeds("refresh", { runProgram: true });
  await stack.succeeds("refresh");
  await stack.keepsBuckets();
});

test("a program whose own credential is in none of the stack's accounts can still refresh", async () => {
  const stack = await deployed(
    `exports.id = new CloudflareUser("me").id; new Bucket("assets", "${B}");`,
  );
  await stack.succeeds("up");
  await stack.succeeds("refresh", { expectNoChanges: true });
});
