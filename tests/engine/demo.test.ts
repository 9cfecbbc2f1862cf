import { readdirSync } from "node:fs";
import { CHECKOUT, isolatedEnv, run } from "../../tools/process";
import { startStandIn } from "../../tools/standIn/server";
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
  expect({ status, output }).toEqual({
    status: 0,
    output: expect.stringMatching(new RegExp(`accountId +: "${A}"`)),
  });
  expect(files()).toEqual(before);
  return { output, requests: theirs.requests };
}

test("npm start deploys the root stack, shows an adoption and two refusals, ignores the environment and cleans up", async () => {
  const { output, requests } = await demo();
  expectMentions(output, [
    "stand-in",
    "WranglerConfig wrangler created",
    "[mandatory]  two-factor-enabled",
  ]);
  expect(output.replace(/^ +/gm, "")).toContain(blocks("README.md", "text")[1]);
  expect(output.match(/R2Bucket assets \w+ed\b/g)).toEqual(["R2Bucket assets created"]);
  expect(output.trim()).toMatch(/npm start -- --live$/);
  expect(requests).toEqual([]);
});

test("with --live it uses the environment's credential", async () => {
  expect((await demo("--live")).requests).toMatchObject([{ method: "GET", path: "user" }]);
});
