import { readdirSync, rmSync } from "node:fs";
import path from "node:path";
import { TOKEN } from "../../tools/standIn/server";
import { A, B, memberLogin } from "../support/cloudflare";
import { commandsUnder, textOf, type } from "../support/manual";
import { violationsIn } from "../support/policyPack";
import { writeFiles } from "../support/scratch";
import { BUCKETS, identities, stackOf } from "../support/stack";
import { replaced, runWorkflow, withLines } from "../support/workflow";

const repository = {
  secrets: { CLOUDFLARE_API_TOKEN: TOKEN },
  vars: { CLOUDFLARE_ACCOUNT_ID: A },
};

// teamWeek.test.ts runs the example with an account's token.
test("the CI example previews and deploys with the token of a user who has two accounts", async () => {
  const stack = await stackOf(
    `${BUCKETS} new Bucket("assets", new CloudflareUser("me").accountId);`,
  );
  stack.standIn.logins.set(TOKEN, memberLogin({ [A]: "Production", [B]: "Staging" }));
  writeFiles(stack.project, { "policy-config.json": textOf("examples/ci/policy-config.json") });
  const workflow = withLines(textOf("examples/ci/pulumi.yml"), `STACK: ${stack.stackName}`);

  for (const [event, buckets] of [
    ["pull_request", []],
    ["push", [{ outputs: { accountId: A } }]],
  ]) {
    const output = await runWorkflow(stack, workflow, event, repository);
    expect([violationsIn(output), output]).toEqual([
      {},
      expect.stringContaining("cloudflare-user@"),
    ]);
    expect(output).not.toMatch(/warning/i);
    expect((await stack.state()).ofType(":R2Bucket")).toMatchObject(buckets);
  }
  const expiry = await runWorkflow(stack, textOf("examples/ci/expiry.yml"), "schedule", repository);
  expect(expiry).toMatch(/The check passed\.\n$/);
});

test("the guide's removal passes in a project that has the CI example, and changes no resource", async () => {
  const stack = await stackOf(
    `${BUCKETS} new Bucket("assets", new CloudflareUser("me").accountId);`,
  );
  const workflow = withLines(textOf("examples/ci/pulumi.yml"), `STACK: ${stack.stackName}`);
  writeFiles(stack.project, {
    "policy-config.json": textOf("examples/ci/policy-config.json"),
    ".github/workflows/pulumi.yml": workflow,
    ".github/workflows/expiry.yml": textOf("examples/ci/expiry.yml"),
  });
  await runWorkflow(stack, workflow, "push", repository);
  const buckets = async () => identities({ resources: (await stack.state()).ofType(":R2Bucket") });
  const before = await buckets();
  writeFiles(stack.project, {
    "index.js": `const pulumi = require("@pulumi/pulumi"); ${BUCKETS} new Bucket("assets", "${A}");`,
  });
  const failure = await runWorkflow(stack, workflow, "push", repository).catch((error) => error);
  expect(failure.matcherResult.actual.output).toContain("identity-present");

  const heading = "Remove the package";
  await type(stack, commandsUnder("docs/guide.md", heading).join("\n"));
  expect(readdirSync(path.join(stack.project, ".github/workflows"))).toEqual(["pulumi.yml"]);
  const plain = replaced(workflow, /^ *run: \|\n.*POLICY_CONFIG"\n/ms, heading);
  for (const event of ["pull_request", "push"]) await runWorkflow(stack, plain, event, repository);

  for (const installed of ["pulumi-cloudflare-user", ".bin/cloudflare-user"])
    rmSync(path.join(stack.project, "node_modules", installed));
  await runWorkflow(stack, plain, "push", repository);
  await stack.succeeds("refresh", { expectNoChanges: true });
  expect([await buckets(), before.length]).toEqual([before, 1]);
  expect((await stack.state()).text).not.toContain("cloudflare-user:");
});
