// Pulumi ends an inline program as soon as it has no call under way, and deletes what it left out.

import { run } from "../../tools/process";
import { failure } from "../../tools/standIn/wire";
import { A, B, userReply } from "../support/cloudflare";
import { aroundStateRead, AS, bucketProgram, deployed, refusedChange } from "../support/guarded";
import { inHost } from "../support/inline";
import { exampleProgram, refusal } from "../support/stack";

async function deployedThenInline(program: string) {
  const stack = await deployed(program);
  stack.goInline();
  return stack;
}

const IN_LATE_APPLY = `
  const me = new CloudflareUser("me", { maxRetries: 0 });
  me.id.apply(() => void me.accountId.apply((id) => new Bucket("assets", id)));`;

test("a program that has nothing else to wait for does not end before its refusal", async () => {
  const stack = await deployedThenInline(IN_LATE_APPLY);
  await stack.keepsBuckets({ expectNoChanges: true });
  stack.runAs(AS.stranger);
  await stack.isRefused("up");
});

test("a failed read deletes nothing under --continue-on-error", async () => {
  const stack = await deployedThenInline(IN_LATE_APPLY);
  stack.standIn.script.user = [failure(502, 0, "Bad gateway")];
  await stack.isRefused("up", { continueOnError: true }, "could not be read, so the run ends here");
});

test("a resource that would change its account is refused", async () => {
  const program = (id) => `new CloudflareUser("me"); new Bucket("assets", "${id}");`;
  const stack = await deployedThenInline(program(A));
  stack.setProgram(program(B));
  await stack.isRefused("up", { continueOnError: true }, refusedChange("assets", A, B));
});

test("requireOutput ends the run from within a transform", async () => {
  const stack = await deployedThenInline(`
    const me = new CloudflareUser("me");
    new Bucket("assets", "", { transforms: [({ opts }) => ({ props: { accountId: me.requireOutput("country") }, opts })] });`);
  stack.standIn.script.user = [userReply({ country: null })];
  await stack.isRefused("up", {}, "is missing");
});

test("a program that has nothing else to wait for does not end while the transform is registered", async () => {
  const stack = await deployedThenInline(`
    const monitor = pulumi.runtime.getMonitor();
    const register = monitor.registerStackTransform.bind(monitor);
    monitor.registerStackTransform = (...args) => setTimeout(register, 1000, ...args);
    const me = new CloudflareUser("me");
    me.accountId.apply((id) => [new Bucket("assets", id), new Bucket("other", "${B}")]);`);
  await stack.keepsBuckets();
});

test("each run of one host reads the state anew and once, and a refusal holds back no later run", async () => {
  const stack = await deployed(bucketProgram());
  stack.setProgram(`
    ${aroundStateRead("(send, request) => (globalThis.stateReads++, send(request))")}
    ${bucketProgram()} new CloudflareUser("second").accountId;`);
  const { runs, stateReads } = await inHost(
    stack,
    `globalThis.stateReads = 0;
    const runs = [];
    for (const envVars of [{}, ${JSON.stringify(AS.stranger)}, {}]) runs.push(await operate("up", { envVars }));
    return { runs, stateReads };`,
  );
  expect(runs).toMatchObject([
    { status: 0 },
    { status: 1, output: expect.stringMatching(refusal(A)) },
    { status: 0, output: expect.not.stringMatching(/delet|warning/) },
  ]);
  expect(stateReads).toBe(3);
});

// The manual's way out of Pulumi's own hazard, which needs a connection that outlives its run.
test("a host of local programs never calls an engine, and deploys after a refusal", async () => {
  const stack = await deployed(bucketProgram());
  const buckets = await stack.buckets();
  const { runs, calls } = await inHost(
    stack,
    `const runs = [];
    for (const envVars of [${JSON.stringify(AS.stranger)}, {}]) runs.push(await operate("up", { envVars, isLocal: true }));
    return { runs, calls };`,
  );
  expect(runs).toMatchObject([
    { status: 1, output: expect.stringMatching(refusal(A)) },
    { status: 0 },
  ]);
  expect([calls, await stack.buckets()]).toEqual([[], buckets]);
});

test("a run goes on after it has been quiet for so long that its connections are dropped", async () => {
  const stack = await deployedThenInline(bucketProgram());
  stack.setProgram(`
    const http2 = require("node:http2");
    const { connect } = http2;
    const sessions = [];
    http2.connect = (...args) => (sessions.push(connect(...args)), sessions.at(-1));
    const me = new CloudflareUser("me");
    module.exports = { deployedBy: me.id.apply(async (id) => {
      const channel = pulumi.runtime.getMonitor().getChannel();
      const { setTimeout: sleep } = require("node:timers/promises");
      await sleep(500);
      // What grpc-js does after half an hour, and what a server does to a silent client.
      channel.internalChannel.enterIdle();
      for (const session of sessions.splice(0)) session.destroy();
      await sleep(500);
      pulumi.log.info("The channel's state is " + channel.getConnectivityState(false));
      new Bucket("assets", me.accountId);
      return id;
    }) };`);
  const output = await stack.succeeds("up", { expectNoChanges: true });
  expect(output).toContain("The channel's state is 0");
});

test("the guide's script ends with 0 when it deploys, and with 1 when its run is refused", async () => {
  const stack = await deployed("");
  const { project: cwd, env } = stack;
  const script = () =>
    run("node", ["-e", exampleProgram("automation/deploy")], { cwd, env, timeout: 90_000 });
  expect(await script()).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("cache created"),
  });
  stack.runAs(AS.stranger);
  expect(await script()).toMatchObject({ status: 1, stderr: expect.stringMatching(refusal(A)) });
});
