import { A, B, C, memberLogin } from "../support/cloudflare";
import { underPack, violationsIn } from "../support/policyPack";
import { AS, bucketProgram, deployed } from "../support/guarded";

test("a user who joins a second account deploys as before, and the policies see the stack's", async () => {
  const stack = await deployed(bucketProgram());
  await stack.succeeds("refresh", { runProgram: true, expectNoChanges: true });
  stack.runAs(AS.memberOfBoth);
  const pack = await underPack(stack, { "allowed-accounts": { accountIds: [A] } });
  expect(violationsIn(await stack.succeeds("up", { ...pack, expectNoChanges: true }))).toEqual({});

  await stack.succeeds("destroy");
  stack.runAs(AS.stranger);
  expect(await stack.succeeds("up")).not.toContain("warning");
  expect(await stack.buckets()).toMatchObject([{ outputs: { accountId: B } }]);
});

test("a new CloudflareUser brings an account only through arguments of its own", async () => {
  const stack = await deployed(bucketProgram());
  const adding = (name, args) =>
    `new Bucket("${name}", new CloudflareUser("${name}", ${args}).accountId);`;
  stack.setProgram(bucketProgram() + adding("second", "{}"));
  stack.runAs(AS.stranger);
  await stack.isRefused("up");
  expect(await stack.pins()).toEqual([[A]]);

  stack.standIn.logins.set("third-token", memberLogin({ [C]: "Third" }));
  stack.setProgram(
    bucketProgram() +
      adding("by-name", '{ account: "New" }') +
      adding("by-token", '{ apiToken: pulumi.secret("third-token") }'),
  );
  stack.runAs(AS.memberOfBoth);
  const output = await stack.succeeds("up");
  for (const id of [B, C]) expect(output).toMatch(new RegExp(`warning: .*${A}.* gains .*${id}`));
  expect((await stack.pins()).sort()).toEqual([[A], [B, A], [C, A]]);
});
