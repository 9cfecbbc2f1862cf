import { TOKEN } from "../../tools/standIn/server";
import { A, B, memberLogin } from "../support/cloudflare";
import { textOf } from "../support/manual";
import { violationsIn } from "../support/policyPack";
import { writeFiles } from "../support/scratch";
import { BUCKETS, stackOf } from "../support/stack";
import { runWorkflow, withLines } from "../support/workflow";

// teamWeek.test.ts runs the example with an account's token.
test("the CI example previews and deploys with the token of a user who has two accounts", async () => {
  const stack = await stackOf(
    `${BUCKETS} new Bucket("assets", new CloudflareUser("me").accountId);`,
  );
  stack.standIn.logins.set(TOKEN, memberLogin({ [A]: "Production", [B]: "Staging" }));
  writeFiles(stack.project, { "policy-config.json": textOf("examples/ci/policy-config.json") });
  const repository = {
    secrets: { CLOUDFLARE_API_TOKEN: TOKEN },
    vars: { CLOUDFLARE_ACCOUNT_ID: A },
  };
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
