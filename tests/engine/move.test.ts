import { A, B, expectMentions, expectOmits } from "../support/cloudflare";
import { AS, BUCKET_URN, bucketProgram, deployed } from "../support/guarded";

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
