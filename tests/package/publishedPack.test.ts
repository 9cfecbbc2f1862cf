// Pulumi Cloud is not here, so these tests take the steps that the CLI takes around its upload.

import { cpSync, existsSync } from "node:fs";
import path from "node:path";
import { mustRun, run } from "../../tools/process";
import { userReply } from "../support/cloudflare";
import { pathWith, projectWith, SDK, shellWith, stackWithPath } from "../support/install";
import { commandsUnder } from "../support/manual";
import { TARBALL } from "../support/packCheckout";
import { violationsIn } from "../support/policyPack";
import { scratchFolder } from "../support/scratch";
import { USER_AND_DEPENDANT } from "../support/stack";

const PULUMI_PACKS = "npm pack --loglevel=error";
const PULUMI_INSTALLS = "npm install --loglevel=error";

let project, env;
beforeAll(async () => {
  // The manual puts the copy beside the project.
  project = path.join(scratchFolder(), "project");
  cpSync(await projectWith([TARBALL, SDK]), project, { recursive: true, verbatimSymlinks: true });
  cpSync(TARBALL, path.join(project, path.basename(TARBALL)));
  env = { ...process.env, PATH: await pathWith(["node@24", "npm@12", "pnpm@latest"]) };
});

test("the example, packed and installed as Pulumi does it, stops a user without two-factor authentication", async () => {
  const sh = shellWith(env.PATH);
  const steps = commandsUnder("docs/policies.md", "Publish it for an organization");
  await sh(project, steps.filter((step) => !step.startsWith("pulumi ")).join("\n"));

  // Pulumi takes the whole output for the file's name.
  const copy = path.join(project, "../cloudflare-rules");
  const upload = path.join(copy, (await sh(copy, PULUMI_PACKS)).trim());
  expect(existsSync(upload)).toBe(true);
  const policyPack = scratchFolder();
  await mustRun("tar", ["-xzf", upload, "--strip-components=1"], { cwd: policyPack });
  await sh(policyPack, `rm -r ${copy}; ${PULUMI_INSTALLS}`);

  const stack = await stackWithPath(project, env.PATH);
  stack.setProgram(USER_AND_DEPENDANT);
  expect(await stack.succeeds("preview", { policyPack })).toContain("cloudflare-rules@v1.0.0");
  stack.standIn.script.user = [userReply({ two_factor_authentication_enabled: false })];
  const stopped = await stack.fails("up", { policyPack });
  expect(Object.keys(violationsIn(stopped))).toEqual(["mandatory two-factor-enabled me"]);
  expect((await stack.state()).ofType(":Dependant")).toEqual([]);
});

// Pulumi shows only the standard error of a failed packing.
test.each([PULUMI_PACKS, `${PULUMI_PACKS} --ignore-scripts`, "pnpm pack"])(
  "%s fails in the folder for --policy-pack, and says what to do",
  async (command) => {
    const cwd = path.join(project, "node_modules/pulumi-cloudflare-user/policy");
    const { status, stderr } = await run("sh", ["-c", command], { cwd, env });
    expect([status, stderr]).toEqual([
      1,
      expect.stringContaining("a copy of examples/policy-pack"),
    ]);
  },
);
