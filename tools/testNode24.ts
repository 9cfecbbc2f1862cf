// npm run test:node24: the unit tests and all engine tests, on Node 24 with the newest
// @pulumi/pulumi, in a copy of the checkout.

import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { frozen, frozenEnv } from "./frozen";
import { mustRun, run, runMain } from "./process";
import { copyCheckout } from "./snapshot";

runMain(async () => {
  const scratch = await mkdtemp(path.join(tmpdir(), "cloudflare-user-node24-"));
  const cwd = path.join(scratch, "checkout");
  const runtime = path.join(scratch, "runtime");
  const PATH = [path.join(runtime, "node_modules/.bin"), process.env.PATH].join(path.delimiter);
  // Each operation starts several Node processes, which load the same modules.
  const NODE_COMPILE_CACHE = path.join(scratch, "compiled");
  const options = { cwd, env: { ...process.env, ...frozenEnv(), PATH, NODE_COMPILE_CACHE } };
  try {
    const [node, sdk] = [frozen("node@24"), frozen("@pulumi/pulumi@latest")];
    console.log(`Installing ${node} and ${sdk} (about two minutes)...`);
    await copyCheckout(cwd);
    await mustRun("npm", ["install", "--prefix", runtime, node]);
    await mustRun("npm", ["install", "--save-dev", "--save-exact", sdk], options);

    const probe =
      'process.version + ", @pulumi/pulumi " + require("@pulumi/pulumi/version").version';
    const versions = (await mustRun("node", ["-p", probe], options)).trim();
    if (!versions.startsWith("v24."))
      throw new Error(`Node 24 was not installed: got ${versions}.`);
    console.log(`Testing on Node ${versions}`);
    await mustRun("npm", ["run", "build"], options);
    const jest = ["node_modules/jest/bin/jest.js", "--selectProjects", "unit", "engine"];
    const { status } = await run("node", jest, { ...options, echo: true });
    process.exitCode = status ?? 1;
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
});
