import path from "node:path";
import { A, B, expectMentions, expectOmits } from "../support/cloudflare";
import { AS, BUCKET_URN, bucketProgram, deployed, refusedChange } from "../support/guarded";
import { identities, refusal } from "../support/stack";

const ACCOUNT = "cloudflare-user:account";

test("an id in config moves the stack with a warning, but only where the move can finish", async () => {
  const stack = await deployed(bucketProgram());
  await stack.pulumi("config", "set", ACCOUNT, B);
  stack.runAs(AS.stranger);
  const stranded = await stack.isRefused("up");
  expectMentions(stranded, [`could not delete the 1 resource in account ${A}`]);
  expectOmits(stranded, [`${ACCOUNT} ${B}`]);

  stack.runAs(AS.memberOfBoth);
  expect(await stack.fails("up", { target: [BUCKET_URN] })).toContain("on the whole stack");
  expect(await stack.succeeds("up")).toMatch(
    new RegExp(`warning: .*${A} \\(Old\\), where it has 1 resource, .*${B}.*deleted .* its data`),
  );
  expect(await stack.buckets()).toMatchObject([{ outputs: { accountId: B } }]);

  await stack.pulumi("config", "rm", ACCOUNT);
  await stack.keepsBuckets({ expectNoChanges: true });
});

test("a move that stops at a protected resource can be called off", async () => {
  const program = (args) =>
    bucketProgram(
      `"me", ${args}, { parent: pulumi.runtime.getStackResource() }`,
      "{ protect: true }",
    );
  const stack = await deployed(program("{}"));
  stack.setProgram(program(`{ account: "${B}" }`));
  stack.runAs(AS.memberOfBoth);
  expect(await stack.fails("up")).toContain("protect");
  expect(await stack.pins()).toEqual([[B, A]]);

  stack.setProgram(program("{}"));
  stack.runAs(AS.stranger);
  await stack.isRefused("preview");
  stack.runAs(AS.owner);
  await stack.keepsBuckets({}, `now deploys to Cloudflare account ${A}`);
  expect(await stack.pins()).toEqual([[A]]);
  await stack.keepsBuckets({ expectNoChanges: true });
});

test("the preview of a move by the argument names the first 20 resources, and counts the rest", async () => {
  const program = (args) => `
    const me = new CloudflareUser("me", ${args});
    let dependsOn = [];
    for (let n = 10; n < 33; n++) dependsOn = [new Bucket("b" + n, me.accountId, { dependsOn })];
    new Bucket("stays", "${A}");`;
  const stack = await deployed(program("{}"));
  stack.setProgram(program(`{ account: "${B}" }`));
  stack.runAs(AS.memberOfBoth);
  const [, warnings] = (await stack.succeeds("preview")).split("Diagnostics:");
  const listed = warnings.match(
    new RegExp(`"\\w+"(?= .* from account ${A} .* to account ${B})`, "g"),
  );
  expect(listed).toEqual(Array.from({ length: 20 }, (_, n) => `"b${n + 10}"`));
  expect(warnings).toContain("and 3 more");

  await stack.succeeds("up");
  await stack.keepsBuckets({ expectNoChanges: true });
});

test("a move that fails half-way is not finished by accident, and an import brings the originals back", async () => {
  const stack = await deployed(`
    const me = new CloudflareUser("me");
    new Bucket("assets", me.accountId, { dependsOn: new Bucket("first", me.accountId) });`);
  const originals = identities({ resources: await stack.buckets() });
  const backup = path.join(stack.project, "before-move.json");
  await stack.pulumi("stack", "export", "--file", backup);
  await stack.pulumi("config", "set", ACCOUNT, B);
  stack.runAs({ ...AS.memberOfBoth, STAND_IN_FAILS_TO_CREATE: "assets" });
  await stack.fails("up");
  const held = (await stack.buckets()).filter((bucket) => bucket.delete);
  expect(held).toMatchObject([
    { urn: expect.stringMatching(/::first$/), outputs: { accountId: A } },
  ]);

  await stack.pulumi("config", "rm", ACCOUNT);
  stack.runAs({ STAND_IN_FAILS_TO_CREATE: undefined });
  const forwards = await stack.isAlwaysRefused(refusedChange("assets", A, B));
  stack.runAs(AS.owner);
  const backwards = await stack.isRefused("up", {}, refusal(B));
  stack.runAs(AS.memberOfBoth);
  await stack.pulumi("config", "set", ACCOUNT, A);
  for (const printed of [forwards, backwards, await stack.succeeds("preview")]) {
    expectMentions(printed, ["may be unfinished", "deletes the originals", "pulumi stack import"]);
    expectOmits(printed, ["credential is wrong", "cannot move"]);
  }

  // Pulumi has not deleted an original so far, or the import would only seem to bring it back.
  expect(identities({ resources: await stack.buckets() })).toEqual(
    expect.arrayContaining(originals),
  );
  await stack.pulumi("config", "rm", ACCOUNT);
  await stack.pulumi("stack", "import", "--file", backup);
  await stack.keepsBuckets({ expectNoChanges: true });
  expect(identities({ resources: await stack.buckets() })).toEqual(originals);
});
