import { A, B } from "../support/cloudflare";
import {
  aroundStateRead,
  AS,
  BUCKET_URN,
  bucketProgram,
  CUT_SHORT,
  deployed,
  stateReadWith,
} from "../support/guarded";
import { scratchFile } from "../support/scratch";
import { CLOCK } from "../support/stack";

// Every other test of the guard fails if the engine drops its function, as this one pretends.
test("where the engine lacks the function, the pin alone guards, with one warning", async () => {
  const stack = await deployed(`
    ${stateReadWith("goneStack", "readStack")}
    new CloudflareUser("second");
    ${bucketProgram()}`);
  expect(stack.output.split("Diagnostics:")[1].match(/could not be read/g)).toHaveLength(1);

  stack.runAs(AS.wrongVariable);
  await stack.isRefused("up");
  await stack.pulumi("config", "set", "cloudflare-user:account", B);
  expect(await stack.succeeds("up")).toContain(`moves the stack from Cloudflare account ${A}`);
  expect(await stack.buckets()).toMatchObject([{ outputs: { accountId: B } }]);
  await stack.succeeds("up", { expectNoChanges: true });
  expect(await stack.pins()).toEqual([[B, A]]);
});

test("a backend that rejects the stack's name is no outage, and the lock still holds the pin", async () => {
  const program = bucketProgram('"me", { lockAccounts: true }');
  const stack = await deployed(stateReadWith("test/te!t", "test/test") + program);
  expect(stack.output).toContain("pulumi state upgrade");

  stack.runAs(AS.memberOfBoth);
  await stack.pulumi("config", "set", "cloudflare-user:account", B);
  await stack.isRefused("up");
  expect(await stack.pins()).toEqual([[A]]);
});

const OUTAGE = aroundStateRead(CUT_SHORT);

test("a state read that fails twice is tried a third time", async () => {
  const stack = await deployed(`new Bucket("assets", "${A}");`);
  const twice = `(send, request, n) => (n < 3 ? (${CUT_SHORT})(send, request) : send(request))`;
  stack.setProgram(aroundStateRead(twice) + bucketProgram());
  await stack.keepsBuckets();
});

test("a build that blocks the program for longer than the time limit costs only one attempt", async () => {
  const program = bucketProgram('"me", { lockAccounts: true }');
  const stack = await deployed(program);
  stack.setProgram(`${CLOCK}
    ${aroundStateRead("(send, request, n) => (send(request), console.log(`Read ${n}`), n === 1 && pretendPassed(61))")}
    ${program}`);
  const output = await stack.succeeds("up", { expectNoChanges: true });
  expect(new Set(output.match(/Read \d|warning/g))).toEqual(new Set(["Read 1", "Read 2"]));
});

test("a string in the state that is not UTF-8 fails no read, and nor does asking an engine that lacks the field", async () => {
  const program = bucketProgram('"me", { lockAccounts: true }');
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
  await stack.isRefused("preview", {}, /lockAccounts cannot check/);
  stack.setProgram(component + program);
  await stack.keepsBuckets();
});

test("while the state read fails, an adoption is refused unless an id names the account", async () => {
  const stack = await deployed(`new Bucket("assets", "${A}");`);
  stack.setProgram(OUTAGE + bucketProgram());
  stack.runAs(AS.wrongVariable);
  expect(await stack.isAlwaysRefused(/has no pin, so nothing shows/)).toMatch(
    /Try again\..* run: pulumi config set cloudflare-user:account/,
  );
  await stack.isRefused("preview", { target: [BUCKET_URN] }, /has no pin/);
  expect(await stack.pins()).toEqual([]);

  await stack.pulumi("config", "set", "cloudflare-user:account", A);
  await stack.keepsBuckets({}, "could not be read");
  expect(await stack.pins()).toEqual([[A]]);
});

test("while the state read fails, a pin guards, and the lock lets nothing through", async () => {
  const stack = await deployed(bucketProgram());
  // The engine itself fails this read, since there is no such stack.
  const outage = stateReadWith("test/gone", "test/test");
  stack.setProgram(outage + bucketProgram());
  await stack.keepsBuckets({ expectNoChanges: true }, "could not be read");
  stack.runAs(AS.wrongVariable);
  await stack.isRefused("up", { continueOnError: true });

  stack.runAs(AS.owner);
  const locked = `${outage} const me = new CloudflareUser("me", { lockAccounts: true });`;
  for (const rest of [`new Bucket("assets", "${B}");`, "exports.id = me.accountId;"]) {
    stack.setProgram(locked + rest);
    await stack.isRefused("up", { continueOnError: true }, /lockAccounts cannot check/);
  }
});
