// Where Pulumi's insides change, a run ends with a clear message, or goes on guarded.

import { A, B } from "../support/cloudflare";
import { deployed, refusedChange } from "../support/guarded";

const program = (id = A, args = "{}") =>
  `new Bucket("own", new CloudflareUser("me", ${args}).accountId); new Bucket("assets", "${id}");`;
const CHANNEL = "pulumi.runtime.getMonitor().getChannel()";
const PLACES = ["under Pulumi's runner", "inline"];

describe.each([
  ["the channel has no name to watch", `${CHANNEL}.getChannelzRef = undefined;`],
  ["the monitor shows no channel", hiddenFromPackage("getChannel")],
  ["the call for outputs cannot be wrapped", hiddenFromPackage("registerResourceOutputs")],
  [
    "frames cannot be hidden",
    'Object.defineProperty(Error, "prepareStackTrace", { value: String, writable: false });',
  ],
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

// The SDK itself still finds the monitor's method.
function hiddenFromPackage(method: string) {
  return `{
    const monitor = pulumi.runtime.getMonitor();
    const method = monitor.${method};
    const isPackage = () => new Error().stack.split("\\n")[3].includes("/dist/provider/");
    Object.defineProperty(monitor, "${method}", { get: () => (isPackage() ? undefined : method) });
  }`;
}
