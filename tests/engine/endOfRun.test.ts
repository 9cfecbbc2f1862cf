import { TOKEN } from "../../tools/standIn/server";
import { A, B, userReply } from "../support/cloudflare";
import {
  AS,
  aroundStateRead,
  backendAnswers,
  bucketProgram,
  deployed,
  refusedChange,
} from "../support/guarded";
import { inHost } from "../support/inline";
import { startProxy } from "../support/network";
import { underPack } from "../support/policyPack";
import { CLOCK, refusal } from "../support/stack";

const HARD_CODED = `new Bucket("assets", "${A}");`;

// A first pin waits for some seconds in a stack that has a resource in another account.
const WRONG_ADOPTION = bucketProgram('"me", { account: "New" }');

const late = (value: string) => `require("node:timers/promises").setTimeout(2000, ${value})`;

describe("under Pulumi's runner, no stack trace follows a refusal that comes", () => {
  const wrongId = (args, opts = "{}") => `
    new CloudflareUser("me", { ${args} }, ${opts});
    new Bucket("assets", "${B}");`;

  test.each([
    ["while the pin waits", WRONG_ADOPTION],
    ["before the read is sent", wrongId(`apiToken: ${late(`"${TOKEN}"`)}`)],
    ["while the read waits for a dependency", wrongId("", `{ dependsOn: ${late("[]")} }`)],
    ["while the read is retried", wrongId(""), [{ status: 503, headers: { "retry-after": "1" } }]],
  ])("%s", async (_, program, replies = []) => {
    const stack = await deployed(HARD_CODED);
    stack.setProgram(program);
    stack.runAs(AS.memberOfBoth);
    stack.standIn.script.user = [...replies, undefined];
    const output = await stack.isRefused("up", {}, refusedChange("assets", A, B));
    expect(output).not.toContain("shut down");
    const { ofType } = await stack.state();
    expect(ofType(":AccountPin")).toEqual([]);
  });
});

describe("Pulumi deletes nothing where a stack transformation", () => {
  // An unreferenced timer lets an idle process end before it, as it would without one.
  const transforming = (type: string, props: string) => `${CLOCK}
    pulumi.runtime.registerStackTransformation(({ type, props, opts }) => {
      if (!type.endsWith("${type}")) return;
      later(() => (pretendPassed(60), later(process.exit, 1000, 1)), 2000).unref();
      return { props: { ...props, ...${props} }, opts };
    });
    const [accountId, resolveAccountId] = pulumi.deferredOutput();
    ${bucketProgram()}
    resolveAccountId(me.accountId);`;

  test.each([
    ["makes the refusal wait for ever", ":Refusal", "{ accountId }", AS.stranger, refusal(A)],
    ["throws for the refusal", ":Refusal", "props.tags.all", AS.stranger, refusal(A)],
    [
      "makes a pin that the run must wait for wait for itself",
      ":AccountPin",
      "{ accountId }",
      AS.owner,
      /pin .* waits for itself/,
      `${aroundStateRead(backendAnswers(503))} new CloudflareUser("first", { lockAccounts: false });`,
    ],
  ])("%s", async (_, type, props, env, words, firstLines = "") => {
    const stack = await deployed(bucketProgram());
    stack.setProgram(firstLines + transforming(type, props));
    stack.runAs(env);
    await stack.isRefused("up", {}, words);
  });
});

describe("an inline host that lives on makes no call for a run after", () => {
  const FAILS = { STAND_IN_FAILS_TO_CREATE: "fails" };
  const thenFails = `new Bucket("fails", "${A}", { dependsOn: new Bucket("next", me.accountId) });`;
  const HOLD_RECORD = `pulumi.runtime.registerResourceTransform(({ type }) =>
    type.endsWith(":Identity") ? (cancel(), new Promise(() => {})) : undefined);`;

  test.each([
    {
      end: "a refusal",
      program: WRONG_ADOPTION,
      env: AS.memberOfBoth,
      words: refusedChange("assets", A, B),
    },
    {
      end: "a failure of requireOutput",
      program: `${HARD_CODED} new CloudflareUser("me").requireOutput("country");`,
      replies: [userReply({ country: null })],
      words: "is missing",
    },
    {
      end: "a violation of a policy",
      program: bucketProgram(),
      replies: [userReply({ suspended: true })],
      flags: { policyPack: underPack().policyPack },
      words: "not-suspended",
    },
    {
      end: "another resource's failure, while the pin waits",
      program: `${HARD_CODED} const me = new CloudflareUser("me", { account: "New" }); ${thenFails}`,
      env: { ...AS.memberOfBoth, ...FAILS },
      words: "told not to create",
    },
    {
      end: "another resource's failure, while the read of the state is retried",
      program: `${aroundStateRead(backendAnswers(503))}
        ${bucketProgram('"me", { lockAccounts: false }')} new Bucket("fails", "${A}");`,
      env: FAILS,
      words: "told not to create",
    },
    {
      end: "it is cancelled",
      program: HOLD_RECORD + bucketProgram(),
      words: "Updating",
    },
    {
      end: "it has succeeded, when a lookup is retried and accountId is first used",
      program: `${HARD_CODED} const me = new CloudflareUser("me");
        me.id.apply(() => void getCloudflareUser({ maxRetries: 2 }).catch(() => {}));
        afterEnd.then(() => me.accountId);`,
      replies: [userReply(), { status: 503, headers: { "retry-after": "1" } }],
      words: "unchanged",
    },
  ])("$end", async ({ program, env = {}, replies = [], flags = {}, words }) => {
    const stack = await deployed(HARD_CODED);
    stack.setProgram(program);
    stack.runAs(env);
    stack.standIn.script.user = replies;
    const { output, timers, lateCalls } = await inHost(
      stack,
      `const moveOn = stopClock();
      const run = new AbortController();
      let end;
      Object.assign(globalThis, { cancel: () => run.abort(), afterEnd: new Promise((resolve) => (end = resolve)) });
      const { output } = await operate("up", { ...${JSON.stringify(flags)}, signal: run.signal });
      const before = calls.length;
      end();
      return { output, timers: await moveOn(), lateCalls: calls.slice(before) };`,
    );
    expect(output).toMatch(words);
    expect(timers).toBeGreaterThan(0);
    expect(lateCalls).toEqual([]);
  });
});

describe("an inline host sends nothing more, and exits,", () => {
  test.each([0, 150, 400])("if the CLI is killed %i ms after a refusal began", async (ms) => {
    const stack = await deployed(HARD_CODED);
    stack.setProgram(`
      const me = new CloudflareUser("me");
      me.urn.apply(() => {
        me.requireOutput("nothing");
        setTimeout(kill, ${ms});
      });
      pulumi.runtime.registerResourceTransform(({ type }) => (type.endsWith(":Refusal") ? new Promise(() => {}) : undefined));
      ${HARD_CODED}`);
    const { status, lateCalls } = await inHost(
      stack,
      `const moveOn = stopClock();
      globalThis.kill = killCli;
      const { status } = await operate("up");
      const before = calls.length;
      // The news of the closed connection can come a turn after that of the CLI's end.
      await require("node:timers/promises").setTimeout(200);
      await moveOn();
      return { status, lateCalls: calls.slice(before) };`,
    );
    expect({ status, lateCalls }).toEqual({ status: 1, lateCalls: [] });
  });

  test.each([
    [
      "is refused",
      `afterEnd.then(() => void new CloudflareUser("me").requireOutput("nothing"));
      exports.late = new Promise(() => {});`,
    ],
    ["returns", 'exports.late = afterEnd.then(() => void new CloudflareUser("me"));'],
  ])(
    "if its program makes a CloudflareUser, and %s, after the engine has ended",
    async (_, late) => {
      const stack = await deployed(HARD_CODED);
      stack.setProgram(`${HARD_CODED} new Bucket("fails", "${A}"); ${late}`);
      stack.runAs({ STAND_IN_FAILS_TO_CREATE: "fails" });
      const { status, lateCalls } = await inHost(
        stack,
        `let end;
      globalThis.afterEnd = new Promise((resolve) => (end = resolve));
      const { status } = await operate("up");
      const before = calls.length;
      end();
      await require("node:timers/promises").setTimeout(3000);
      return { status, lateCalls: calls.slice(before) };`,
      );
      // The SDK logs each new resource, calls its own server for callbacks, and sends the stack's outputs.
      const ours = lateCalls.filter((method) =>
        /ResourceMonitor\/(?!\w+Outputs|Signal)/.test(method),
      );
      expect({ status, ours }).toEqual({ status: 1, ours: [] });
    },
  );
});

test.each(["under Pulumi's runner", "inline"])(
  "behind a proxy on loopback, a run %s goes on, and a wrong one is refused",
  async (where) => {
    const stack = await deployed(bucketProgram());
    const proxy = await startProxy();
    stack.runAs({ https_proxy: `http://${proxy.host}` });
    if (where === "inline") stack.goInline();
    await stack.keepsBuckets({ expectNoChanges: true });
    expect(proxy.connects).not.toEqual([]);
    stack.runAs(AS.stranger);
    await stack.isRefused("up");
  },
);
