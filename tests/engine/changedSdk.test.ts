// Where Pulumi's insides change, a run ends with a clear message, or goes on guarded.

import { A, B } from "../support/cloudflare";
import { deployed, refusedChange } from "../support/guarded";
import { OWN_CODE } from "../support/stack";

const program = (id = A, args = "{}") =>
  `new Bucket("own", new CloudflareUser("me", ${args}).accountId); new Bucket("assets", "${id}");`;
const CHANNEL = "pulumi.runtime.getMonitor().getChannel()";
const PLACES = ["under Pulumi's runner", "inline"];

const SETTINGS = 'require("@pulumi/pulumi/runtime/settings")';
const REGISTER = "pulumi.runtime.getMonitor().registerStackTransform";

describe.each([
  [
    "the SDK does not wait for the transform",
    `${SETTINGS}.awaitStackRegistrations = async () => {};`,
  ],
  [
    "the SDK has no method to wait with",
    `${SETTINGS}.awaitStackRegistrations = async () => {};
    pulumi.runtime.getCallbacks().awaitStackRegistrations = undefined;`,
  ],
  ["the engine turns the transform down", `${REGISTER} = (_, answer) => answer(new Error("No."));`],
  ["the engine never calls the transform", `${REGISTER} = (_, answer) => answer(null);`],
])("where %s", (_, change) => {
  test.each(PLACES)("a run %s ends, and its way out works", async (where) => {
    const stack = await deployed(program());
    if (where === "inline") stack.goInline();
    const words = /cannot be checked.*\n *Update pulumi-cloudflare-user.*\n.*lockAccounts: false/;
    stack.setProgram(change + program(B));
    await stack.isRefused("preview", {}, words);
    stack.setProgram(`${change} new CloudflareUser("me"); new Bucket("assets", "${A}");`);
    await stack.isRefused("up", { continueOnError: true }, words);

    stack.setProgram(change + program(A, "{ lockAccounts: false }"));
    await stack.keepsBuckets({ expectNoChanges: true });
  });
});

describe.each([
  ["the channel has no name to watch", `${CHANNEL}.getChannelzRef = undefined;`],
  ["the monitor shows no channel", hiddenFromPackage("getChannel")],
  ["the call for outputs cannot be wrapped", hiddenFromPackage("registerResourceOutputs")],
])("where %s", (_, change) => {
  test.each(PLACES)("a run %s goes on, and a wrong one is refused and ends", async (where) => {
    const stack = await deployed(program());
    if (where === "inline") stack.goInline();
    stack.setProgram(change + program());
    await stack.keepsBuckets({ expectNoChanges: true });
    stack.setProgram(change + program(B));
    await stack.isRefused("up", {}, refusedChange("assets", A, B));
  });
});

describe("where frames cannot be hidden", () => {
  // Only the package's formatter is turned down, since newer SDKs fail if they cannot set their own.
  const change = `globalThis.Error = new Proxy(Error, {
    set: (target, key, value) => value !== String && Reflect.set(target, key, value),
  });`;

  test.each(PLACES)("a run %s goes on, and a wrong one is refused with them", async (where) => {
    const stack = await deployed(program());
    if (where === "inline") stack.goInline();
    stack.setProgram(change + program());
    await stack.keepsBuckets({ expectNoChanges: true });

    const before = await stack.buckets();
    stack.setProgram(change + program(B));
    const { status, output } = await stack.run("up");
    expect(status).toBeGreaterThan(0);
    expect(output).toMatch(refusedChange("assets", A, B));
    expect(output).toMatch(OWN_CODE);
    expect(await stack.buckets()).toEqual(before);
  });
});

// The SDK itself still finds the monitor's method.
function hiddenFromPackage(method: string) {
  return `{
    const monitor = pulumi.runtime.getMonitor();
    const method = monitor.${method};
    const isPackage = () => new Error().stack.split("\\n")[3].includes("/dist/provider/");
    Object.defineProperty(monitor, "${method}", { get: () => (isPackage() ? undefined : method) });
  }`;
}
