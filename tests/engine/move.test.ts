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
