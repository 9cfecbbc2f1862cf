import { A, B } from "../support/cloudflare";
import {
  aroundStateRead,
  AS,
  backendAnswers,
  bucketProgram,
  deployed,
  stateReadWith,
} from "../support/guarded";
import { scratchFile } from "../support/scratch";
import { CLOCK, CLOUDFLARE, refusal } from "../support/stack";

const UNREAD = /state could not be read, so its resources cannot be checked/;
const ZONE = "1".repeat(32);
const UNLOCKED = '"me", { lockAccounts: false }';

const UNKNOWN_SHAPE = "cannot decode\\. Update pulumi-cloudflare-user";

const answerChanged = (change: string) =>
  aroundStateRead(`(send, request) => send(request, (answer) => ${change})`);

// Every other test of the guard fails if the engine drops its function, as the first row pretends.
test.each([
  ["the engine lacks the function", stateReadWith("goneStack", "readStack"), "does not offer that"],
  [
    "the backend rejects the stack's name",
    stateReadWith("test/te!t", "test/test"),
    "pulumi state upgrade",
  ],
  [
    "an invoke transform fails",
    "pulumi.runtime.registerInvokeTransform(({ args }) => args.tags.all);",
    "failed with gRPC status 2 UNKNOWN\\. Try again",
  ],
  [
    "the backend denies the read",
    aroundStateRead(backendAnswers(403)),
    "gRPC status 2 UNKNOWN, since the backend answered with HTTP 403\\. Log in",
  ],
  [
    "the SDK cannot send the call",
    aroundStateRead("(send) => send.gone()"),
    "could not send the call\\. Update",
  ],
  ["the backend is down", aroundStateRead(backendAnswers(503)), "HTTP 503\\. Try again"],
  ["the answer is cut short", answerChanged("answer.subarray(0, -9)"), UNKNOWN_SHAPE],
  [
    "no resource has outputs",
    // The first is the answer's own key.
    answerChanged(
      'Buffer.from(answer.toString("latin1").replace(/(?<=outputs.*)outputs/gs, "results"), "latin1")',
    ),
    UNKNOWN_SHAPE,
  ],
])("where %s, the run ends with that cause", async (_, firstLines, cause) => {
  const stack = await deployed(bucketProgram());
  stack.setProgram(`${firstLines}
    exports.done = pulumi.runtime.awaitStackRegistrations().then(() => { ${bucketProgram()} });`);
  const output = await stack.isRefused("up", {}, UNREAD);
  expect(output).toMatch(new RegExp(`${cause}.*\\n.*lockAccounts: false`));
  expect(output).not.toMatch(/text of the state|invoke transform/);
});

const OUTAGE = aroundStateRead(backendAnswers(503));

test("a state read that fails twice is tried a third time", async () => {
  const stack = await deployed(`new Bucket("assets", "${A}");`);
  const twice = `(send, request, n, answer) => (n < 3 ? (${backendAnswers(503)})(send, request, n, answer) : send(request))`;
  stack.setProgram(aroundStateRead(twice) + bucketProgram());
  await stack.keepsBuckets();
});

test("a build that blocks the program for longer than the time limit fails no read", async () => {
  const program = bucketProgram();
  const stack = await deployed(program);
  // Each timer that was set before the build rings before the answer is seen.
  const blocked = `(send, request) => {
    queueMicrotask(() => longTimers.splice(0).forEach(({ timer, ring }) => timer._destroyed || (clearTimeout(timer), ring())));
    return send(request);
  }`;
  stack.setProgram(CLOCK + aroundStateRead(blocked) + program);
  await stack.keepsBuckets({ expectNoChanges: true });
});

test("a string in the state that is not UTF-8 fails no read, and nor does asking an engine that lacks the field", async () => {
  const program = bucketProgram();
  const component = 'new pulumi.ComponentResource("test:index:Site", "site");';
  const stack = await deployed(component + program);
  // The request ends in field 12, set to true. No engine knows a field 2047.
  const unknownField =
    aroundStateRead(`(send, request) => request.subarray(-2).equals(Buffer.of(0x60, 1))
    && send(Buffer.concat([request.subarray(0, -2), Buffer.of(0xf8, 0x7f, 1)]))`);
  stack.setProgram(unknownField + component + program);
  await stack.keepsBuckets();

  const state = JSON.parse(await stack.pulumi("stack", "export"));
  const bytes = {
    "4dabf18193072939515e22adb298388d": "803fd3297a5875dc03ca845dda5d2a98",
    value: "//4=",
  };
  state.deployment.resources.find(({ type }) => type.endsWith(":Site")).outputs = { bytes };
  await stack.pulumi("stack", "import", "--file", scratchFile(state, "state.json"));
  await stack.isRefused("preview", {}, UNREAD);
  stack.setProgram(component + program);
  await stack.keepsBuckets();
});

test("an unread state ends every kind of run, whatever the program takes", async () => {
  const stack = await deployed(bucketProgram());
  // The engine itself fails this read, since there is no such stack.
  const user = `${stateReadWith("test/gone", "test/test")} const me = new CloudflareUser("me");`;
  stack.setProgram(`${user} new Bucket("assets", "${B}");`);
  await stack.isAlwaysRefused(UNREAD);
  stack.setProgram(user);
  await stack.isRefused("up", { continueOnError: true }, UNREAD);
});

test("under lockAccounts: false it draws one warning, any first account goes on, and a pin holds", async () => {
  const stack = await deployed(`new Bucket("assets", "${A}");`);
  stack.setProgram(`${OUTAGE} ${bucketProgram(UNLOCKED)} new CloudflareUser("second");`);
  await stack.keepsBuckets({}, "could not be read");
  expect(await stack.pins()).toEqual([A]);

  stack.runAs(AS.wrongVariable);
  await stack.isAlwaysRefused(refusal(A));
  stack.runAs(AS.stranger);
  expect(await stack.isRefused("preview")).toContain(`with one for account ${A}`);
  stack.runAs(AS.owner);
  await stack.keepsBuckets({}, "could not be read");
});

test("a CloudflareUser that is first made in an invoke transform is told to move out, which works", async () => {
  const stack = await deployed(`new Bucket("assets", "${A}");`);
  const program = (outside) => `${CLOCK} ${CLOUDFLARE}
    let me = ${outside};
    pulumi.runtime.registerInvokeTransform(async ({ token, args, opts }) => {
      if (!token.startsWith("cloudflare:")) return;
      if (!me) later(pretendPassed, 1000, 60);
      me ??= new CloudflareUser("me");
      const accountId = await new Promise((resolve) => me.accountId.apply(resolve));
      return { args: { ...args, accountId }, opts };
    });
    new Bucket("assets", cloudflare.getZoneOutput({ zoneId: "${ZONE}" }).account.id);`;
  stack.setZones({ [ZONE]: A });
  stack.setProgram(program("undefined"));
  for (const operation of ["preview", "up"])
    await stack.isRefused(
      operation,
      {},
      /within 60 s.* inside an invoke transform, make it outside/,
    );
  stack.setProgram(program('new CloudflareUser("me")'));
  await stack.keepsBuckets();
});
