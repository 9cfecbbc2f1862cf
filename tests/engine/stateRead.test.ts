import { A, B } from "../support/cloudflare";
import {
  aroundStateRead,
  AS,
  bucketProgram,
  CUT_SHORT,
  deployed,
  stateReadWith,
} from "../support/guarded";
import { scratchFile } from "../support/scratch";
import { CLOCK, refusal } from "../support/stack";

const UNREAD = /state could not be read, so its resources cannot be checked/;
const UNLOCKED = '"me", { lockAccounts: false }';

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
    "invoke transform",
  ],
])("where %s, the run ends with that cause", async (_, firstLines, cause) => {
  const stack = await deployed(bucketProgram());
  stack.setProgram(`${firstLines}
    exports.done = pulumi.runtime.awaitStackRegistrations().then(() => { ${bucketProgram()} });`);
  expect(await stack.isRefused("up", {}, UNREAD)).toMatch(
    new RegExp(`${cause}.*\\n.*lockAccounts: false`),
  );
});

const OUTAGE = aroundStateRead(CUT_SHORT);

test("a state read that fails twice is tried a third time", async () => {
  const stack = await deployed(`new Bucket("assets", "${A}");`);
  const twice = `(send, request, n) => (n < 3 ? (${CUT_SHORT})(send, request) : send(request))`;
  stack.setProgram(aroundStateRead(twice) + bucketProgram());
  await stack.keepsBuckets();
});

test("a build that blocks the program for longer than the time limit costs only one attempt", async () => {
  const program = bucketProgram();
  const stack = await deployed(program);
  stack.setProgram(`${CLOCK}
    ${aroundStateRead("(send, request, n) => (send(request), console.log(`Read ${n}`), n === 1 && pretendPassed(61))")}
    ${program}`);
  const output = await stack.succeeds("up", { expectNoChanges: true });
  expect(new Set(output.match(/Read \d|warning/g))).toEqual(new Set(["Read 1", "Read 2"]));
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
