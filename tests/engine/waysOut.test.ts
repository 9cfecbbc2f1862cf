// Right runs that the guard cannot tell from wrong ones. Each refusal must give a way out that works.

import { A, ACCOUNT_TOKEN, accountLogin, B, expectOmits } from "../support/cloudflare";
import { AS, bucketProgram, deployed, refusedChange } from "../support/guarded";
import { blocksIn, commandsUnder, sectionOf, type } from "../support/manual";
import { CLOUDFLARE } from "../support/stack";

const removalOfPin = (message: string) => /pulumi state delete .*/.exec(message)[0];

test("a replaced Account is finished with lockAccounts: false, which deletes what the refusal names", async () => {
  const [page, heading] = ["docs/account-guard.md", "Turn the resource check off"];
  const stack = await deployed(`${CLOUDFLARE} ${blocksIn(sectionOf(page, heading), "ts")[0]}
    new Bucket("assets", new cloudflare.Account("source", { name: "New" }).id);`);
  expect(await stack.fails("up", { replace: ["**::source"], skipPreview: false })).toMatch(
    /The resource "assets".*\n.*replaced "source".*deletes the old account.*lockAccounts: false, which replaces the resources/,
  );

  const commands = commandsUnder(page, heading).join("\n");
  expect(await stack.callsDuring(() => type(stack, commands))).toEqual([
    "create assets",
    "delete assets",
    "delete source",
  ]);
  await stack.keepsBuckets({ expectNoChanges: true });
});

test("a resource that was only read gives way to one of another account under a new name", async () => {
  const program = (bucket) => `new CloudflareUser("me"); new Bucket(${bucket});`;
  const stack = await deployed(program(`"assets", "${A}", { id: "bucket" }`));
  stack.setProgram(program(`"assets", "${B}"`));
  const message = await stack.isRefused("up", {}, refusedChange("assets", A, B));
  expect(message).not.toMatch(/(would|will) delete|deletes/);
  stack.setProgram(program(`"files", "${B}"`));
  await stack.succeeds("up");
  expect(await stack.buckets()).toMatchObject([{ outputs: { accountId: B } }]);
});

test("a stack whose account is lost goes on after the refusal's own command", async () => {
  const stack = await deployed(`${bucketProgram()} new Dependant("other-cloud", { size: 1 });`);
  const [{ urn }] = await stack.buckets();
  await type(stack, `pulumi state delete '${urn}'`);
  stack.runAs(AS.stranger);
  await type(stack, removalOfPin(await stack.isRefused("up")));
  await stack.succeeds("up");
  expect([await stack.buckets(), await stack.pins()]).toMatchObject([
    [{ outputs: { accountId: B } }],
    [B],
  ]);
});

test("a second account under an account's token is told to bring its own token and provider", async () => {
  const stack = await deployed(bucketProgram());
  stack.standIn.logins.set(ACCOUNT_TOKEN, accountLogin(A)).set("cfat_second", accountLogin(B));
  stack.runAs({ CLOUDFLARE_API_TOKEN: ACCOUNT_TOKEN });
  const program = (args) => `${CLOUDFLARE} ${bucketProgram()}
    const args = ${args};
    const second = new CloudflareUser("second", { account: "${B}", ...args });
    new Bucket("files", second.accountId, { provider: new cloudflare.Provider("second", args) });`;
  stack.setProgram(program("{}"));
  const message = await stack.isRefused(
    "preview",
    {},
    /token of its own.*apiToken.*cloudflare.Provider/,
  );
  expectOmits(message, [`one for account ${A}`]);

  stack.setProgram(program('{ apiToken: "cfat_second" }'));
  await stack.succeeds("up");
  expect((await stack.pins()).sort()).toEqual([A, B]);
});
