import { A, B, C, memberLogin } from "../support/cloudflare";
import { underPack, violationsIn } from "../support/policyPack";
import { AS, bucketProgram, deployed } from "../support/guarded";

test("a user who joins a second account deploys as before, and the policies see the stack's", async () => {
  const stack = await deployed(bucketProgram());
  await stack.succeeds("refresh", { runProgram: true, expectNoChanges: true });
  stack.runAs(AS.memberOfBoth);
  const pack = underPack({ "allowed-accounts": { accountIds: [A] } });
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
  expect(await stack.pins()).toEqual([A]);

  stack.standIn.logins.set("third-token", memberLogin({ [C]: "Third" }));
  stack.setProgram(
    bucketProgram() +
      adding("by-name", '{ account: "New" }') +
      adding("by-token", '{ apiToken: pulumi.secret("third-token") }'),
  );
  stack.runAs(AS.memberOfBoth);
  const output = await stack.succeeds("up");
  for (const id of [B, C]) expect(output).toMatch(new RegExp(`warning: .*${A}.* gains .*${id}`));
  expect((await stack.pins()).sort()).toEqual([A, B, C]);
});

test("a second account draws its warning once, even if no resource follows", async () => {
  const stack = await deployed(bucketProgram());
  stack.standIn.logins.set("third-token", memberLogin({ [C]: "Third" }));
  stack.runAs({ ...AS.memberOfBoth, OTHER: "third-token" });
  const byName = `${bucketProgram()}
    new Bucket("staging", new CloudflareUser("staging", { account: "New" }).accountId);`;
  // No resource ever follows this one's pin.
  const byToken = `${byName}
    exports.other = new CloudflareUser("other", { apiToken: process.env.OTHER }).accountId;`;
  for (const [program, id] of [
    [byName, B],
    [byToken, C],
  ]) {
    stack.setProgram(program);
    expect(await stack.succeeds("up")).toMatch(new RegExp(`warning: .* gains account ${id}`));
    await stack.keepsBuckets({ expectNoChanges: true });
  }
});

test("a first up that made nothing binds nobody", async () => {
  const stack = await deployed("");
  stack.setProgram(bucketProgram());
  stack.runAs({ ...AS.stranger, STAND_IN_FAILS_TO_CREATE: "assets" });
  // Otherwise the run can end before the pin is written.
  await stack.fails("up", { continueOnError: true });
  expect(await stack.pins()).toEqual([B]);

  stack.runAs({ ...AS.owner, STAND_IN_FAILS_TO_CREATE: undefined });
  await stack.succeeds("up");
  expect(await stack.pins()).toEqual([A]);
  expect(await stack.buckets()).toMatchObject([{ outputs: { accountId: A } }]);
  await stack.keepsBuckets({ expectNoChanges: true });
});
