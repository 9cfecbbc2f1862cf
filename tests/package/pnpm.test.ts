import { readFileSync } from "node:fs";
import path from "node:path";
import { parse } from "yaml";
import { A, ACCOUNT_TOKEN, accountLogin } from "../support/cloudflare";
import {
  emptyCaches,
  envForPnpm,
  firstSteps,
  onlyCloneOf,
  pathWith,
  repositoryOfCheckout,
  shellWith,
  stackWithPath,
} from "../support/install";
import { blocks, commandsUnder, type } from "../support/manual";
import { violationsIn } from "../support/policyPack";
import { scratchFile, scratchFolder, writeFiles } from "../support/scratch";
import { forPnpm, runWorkflow, withLines } from "../support/workflow";

const REPOSITORY = {
  secrets: { CLOUDFLARE_API_TOKEN: ACCOUNT_TOKEN },
  vars: { CLOUDFLARE_ACCOUNT_ID: A },
};

test.each(["pnpm@latest", "pnpm@10"])(
  "in a project from the init of %s, the README's steps deploy, and both workflows run in a clone",
  async (pnpm) => {
    const PATH = await pathWith(["node@24", "npm@12", pnpm]);
    const sh = shellWith(PATH, envForPnpm());
    const read = (folder, file) => readFileSync(path.join(folder, file), "utf8");

    const project = scratchFolder();
    const { install, showToken, deploy } = firstSteps(await repositoryOfCheckout());
    await sh(project, "pnpm init");
    await sh(project, install.pnpm);
    writeFiles(project, {
      "Pulumi.yaml": "name: test\nruntime: nodejs\n",
      ".gitignore": "node_modules\nPulumi.*.yaml\n",
      "index.ts": blocks("README.md", "ts")[0],
    });
    const stack = await stackWithPath(project, PATH);
    expect(await type(stack, showToken)).toContain(`*  ${A}`);
    await type(stack, deploy);
    expect((await stack.state()).outputs).toEqual({ accountId: A });

    await sh(project, commandsUnder("docs/guide.md", "Run it in CI").join("\n"));
    const state = scratchFile(await stack.pulumi("stack", "export"));
    const clone = await onlyCloneOf(project);
    const [workflow, expiry] = ["pulumi", "expiry"].map((name) =>
      withLines(forPnpm(read(clone, `.github/workflows/${name}.yml`)), "STACK: test"),
    );

    // Without a version of its own, the action installs the project's, which is the one on PATH.
    const [, setUp, , { run: installInCi }] = parse(workflow).jobs.pulumi.steps;
    expect(setUp).toEqual({ uses: expect.stringMatching(/^pnpm\/action-setup@/) });
    const version = (await sh(clone, "pnpm --version")).trim();
    expect(JSON.parse(read(clone, "package.json")).packageManager).toBe(`pnpm@${version}`);
    await sh(clone, installInCi, { ...envForPnpm(), ...emptyCaches(), CI: "true" });

    const ci = await stackWithPath(clone, PATH);
    ci.standIn.logins.set(ACCOUNT_TOKEN, accountLogin(A));
    await ci.pulumi("stack", "import", "--file", state);
    for (const event of ["pull_request", "push"]) {
      const output = await runWorkflow(ci, workflow, event, REPOSITORY);
      expect(output).toMatch(/The check passed\..*cloudflare-user@/s);
      expect(violationsIn(output)).toEqual({});
    }
    expect((await ci.state()).ofType(":Identity")).toMatchObject([
      { outputs: { credentialOwner: "account" } },
    ]);
    expect(await runWorkflow(ci, expiry, "schedule", REPOSITORY)).toMatch(/The check passed\.\n$/);
  },
);
