import { version as packVersion } from "../../policy/package.json";
import { version } from "../../package.json";
import { CHECKOUT, mustRun } from "../../tools/process";
import { useStandIn } from "../support/cloudflare";
import { COMMAND } from "../support/command";

useStandIn();

/** What a process that runs this script has done by the time it ends by itself. */
async function after(script) {
  const report = `process.on("exit", () => console.log("\\n" + JSON.stringify({
    loaded: ["undici", "zod", "@pulumi"].filter((name) => Object.keys(require.cache).some((file) => file.includes("/node_modules/" + name + "/"))),
    dispatchers: Object.getOwnPropertySymbols(globalThis).map(String).filter((name) => name.includes("Dispatcher")),
  })));`;
  const stdout = await mustRun(process.execPath, ["-e", report + script], {
    cwd: CHECKOUT,
    timeout: 60_000,
  });
  return JSON.parse(stdout.trim().split("\n").at(-1));
}

test("importing the package loads neither undici nor zod", async () => {
  expect((await after('require("pulumi-cloudflare-user")')).loaded).toEqual(["@pulumi"]);
});

test("importing the policies starts nothing", async () => {
  expect((await after('require("pulumi-cloudflare-user/policy")')).loaded).toEqual(["zod"]);
});

test("the command loads nothing of Pulumi, and a request installs no global dispatcher", async () => {
  const outcome = await after(
    `process.argv.push("", "check"); require(${JSON.stringify(COMMAND)})`,
  );
  expect(outcome).toEqual({ loaded: ["undici", "zod"], dispatchers: [] });
});

test("the pack has the package's version", () => {
  expect(packVersion).toBe(version);
});
