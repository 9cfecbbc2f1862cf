import { readdirSync } from "node:fs";
import { CHECKOUT, isolatedEnv, run } from "../../tools/process";
import { startStandIn } from "../../tools/standIn/server";
import { USER_ID } from "../../tools/standIn/wire";
import { A, expectMentions } from "../support/cloudflare";
import { blocks } from "../support/manual";

// A second stand-in plays the real Cloudflare of whoever runs the demo.
async function demo(...args) {
  const theirs = await startStandIn();
  const files = () =>
    [".", "build", "examples/wrangler-config"].map((folder) => readdirSync(folder));
  const before = files();
  const env = {
    ...isolatedEnv(),
    ...theirs.env,
    ...(args.length ? {} : { CF_ACCOUNT_ID: "Theirs" }),
  };
  const { status, output } = await run(process.execPath, ["build/tools/demo.js", ...args], {
    cwd: CHECKOUT,
    env,
  }).finally(theirs.close);
  expect({ status, output }).toMatchObject({ status: 0 });
  expect(files()).toEqual(before);
  return { output, requests: theirs.requests };
}

test("npm start deploys the README's program, shows an adoption and two refusals, ignores the environment and cleans up", async () => {
  const { output, requests } = await demo();
  const [, quickStart, violation, facts, ...adoption] = output.split("\n=== ");
  expectMentions(quickStart, ["stand-in", "WorkersKvNamespace cache created", `accountId: "${A}"`]);
  expect(facts).toMatch(
    new RegExp(
      `Outputs:\\s+hasProZones *: true\\s+id *: "${USER_ID}"\\s+organizations.*"Production".*twoFactorAuthenticationEnabled: true`,
      "s",
    ),
  );
  expect(violation).toContain("[mandatory]  two-factor-enabled");
  expect(output.replace(/^ +/gm, "")).toContain(blocks("README.md", "text")[0]);
  expect(adoption.join().match(/R2Bucket assets \w+ed\b/g)).toEqual(["R2Bucket assets created"]);
  expect(output.trim()).toMatch(/npm start -- --live$/);
  expect(requests).toEqual([]);
});

test("with --live it deploys the root stack with the environment's credential", async () => {
  const { output, requests } = await demo("--live");
  expect(output).toMatch(new RegExp(`WranglerConfig wrangler created.*accountId +: "${A}"`, "s"));
  expect(requests).toMatchObject([{ method: "GET", path: "user" }]);
});
