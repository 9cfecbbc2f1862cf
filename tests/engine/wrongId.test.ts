import { A, B } from "../support/cloudflare";
import { AS, BUCKET_URN, bucketProgram, deployed, refusedChange } from "../support/guarded";
import { refusal } from "../support/stack";

test("another id moves nothing, from stack config, from the argument or from an output", async () => {
  const stack = await deployed(bucketProgram());
  stack.runAs(AS.memberOfBoth);
  await stack.pulumi("config", "set", "cloudflare-user:account", B);
  expect(await stack.isAlwaysRefused(refusal(A))).toMatch(/has "assets" .*\n.*Move a stack/);
  await stack.pulumi("config", "rm", "cloudflare-user:account");
  for (const args of [
    `account: "${B}"`,
    `account: pulumi.output(Promise.resolve("${B}"))`,
    `account: "${B}", lockAccounts: false`,
  ]) {
    stack.setProgram(bucketProgram(`"me", { ${args} }`));
    await stack.isRefused("up", { continueOnError: true });
  }
  stack.setProgram(bucketProgram());
  await stack.keepsBuckets({ expectNoChanges: true });
});

test("a resource that takes a wrong variable itself is not replaced before the refusal", async () => {
  const stack = await deployed(`
    const me = new CloudflareUser("me");
    new Bucket("assets", process.env.CLOUDFLARE_ACCOUNT_ID ?? "${A}");
    new Bucket("other", me.accountId);`);
  stack.runAs(AS.wrongVariable);
  // The guard has two reasons to refuse this run, and gives the one that it meets first.
  await stack.isAlwaysRefused(
    new RegExp(`${refusedChange("assets", A, B).source}|${refusal(A).source}`),
  );
  stack.runAs(AS.memberOfBoth);
  await stack.keepsBuckets({ expectNoChanges: true });
});

test("an id from organizations is checked, in a program that never uses accountId", async () => {
  const stack = await deployed(`
    const parent = new pulumi.ComponentResource("test:index:Site", "site");
    const me = new CloudflareUser("me", {}, { parent });
    new Bucket("assets", me.organizations[0].id);`);
  stack.runAs(AS.stranger);
  expect(await stack.isAlwaysRefused(refusedChange("assets", A, B))).toMatch(
    new RegExp(`Most likely .* the id ${A} again.*Move a stack`, "s"),
  );
  stack.runAs(AS.owner);
  await stack.keepsBuckets();
});

test("another id behind ignoreChanges is refused for what a replacement would do", async () => {
  const program = (id, lockAccounts) => `
    new CloudflareUser("me", { lockAccounts: ${lockAccounts} });
    new Bucket("assets", "${id}", { ignoreChanges: ["accountId"] });`;
  const stack = await deployed(program(A, true));
  stack.setProgram(program(B, true));
  const words = new RegExp(`${A}.* ${B}.* ignoreChanges only hides that`);
  expect(await stack.isRefused("up", {}, words)).not.toContain("delete");

  // Both claims hold: an update leaves it in place, and a replacement takes the hidden id.
  stack.setProgram(program(B, false));
  await stack.keepsBuckets({ expectNoChanges: true });
  await stack.succeeds("up", { replace: [BUCKET_URN] });
  expect(await stack.buckets()).toMatchObject([{ outputs: { accountId: B } }]);
});

test("a missing id behind ignoreChanges is refused in words that name the option, and the advice changes nothing", async () => {
  const program = (id) =>
    `new CloudflareUser("me"); new Bucket("assets", ${id}, { ignoreChanges: ["accountId"] });`;
  const stack = await deployed(program(`"${A}"`));
  stack.setProgram(program("undefined"));
  const message = await stack.isRefused("up", {}, "no account. ignoreChanges only hides that");
  expect(message).not.toContain("delete");
  stack.setProgram(program(`"${/the id (\w+) again/.exec(message)[1]}"`));
  await stack.keepsBuckets({ expectNoChanges: true });
});

test("the first CloudflareUser decides for those without the option, and only a later true overrules it", async () => {
  const program = (id, ...locks) => `
    ${JSON.stringify(locks)}.forEach((lock, n) => new CloudflareUser("me-" + n, { lockAccounts: lock ?? undefined }));
    new Bucket("assets", "${id}");`;
  const stack = await deployed(program(A, null, null));
  for (const locks of [
    [null, false],
    [false, true],
    [false, true, false],
  ]) {
    stack.setProgram(program(B, ...locks));
    await stack.isRefused("preview", {}, refusedChange("assets", A, B));
  }
  stack.setProgram(program(B, false, null));
  expect(await stack.succeeds("preview")).toContain("assets replace");
});
