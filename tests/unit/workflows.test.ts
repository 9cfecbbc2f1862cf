import { parse } from "yaml";
import { textOf } from "../support/manual";
import { expandIn, stepWithToken } from "../support/workflow";

const WORKFLOW = textOf("examples/ci/pulumi.yml");
const NO_SETTINGS = { secrets: {}, vars: {} };

test("only a push to main deploys, and it asks for no confirmation", () => {
  expect(parse(WORKFLOW).on).toEqual({ pull_request: null, push: { branches: ["main"] } });
  const lastCommand = (event) => stepWithToken(WORKFLOW, event, NO_SETTINGS).commands.at(-1);
  expect(lastCommand("push")).toMatch(/^pulumi up --yes .*--policy-pack /);
  expect(lastCommand("pull_request")).toMatch(/^pulumi preview .*--policy-pack /);
});

test("the deploys of one file wait for each other, but not for a pull request or a second stack's file", () => {
  const { group, "cancel-in-progress": cancels } = parse(WORKFLOW).concurrency;
  const groupOf = (file, ref, run_id) =>
    expandIn(
      group,
      { workflow_ref: `acme/site/.github/workflows/${file}@${ref}`, ref, run_id },
      NO_SETTINGS,
    );
  const deploy = groupOf("pulumi.yml", "refs/heads/main", 1);
  expect([groupOf("pulumi.yml", "refs/heads/main", 2), cancels]).toEqual([deploy, false]);
  expect(groupOf("pulumi.yml", "refs/pull/7/merge", 3)).not.toBe(deploy);
  expect(groupOf("pulumi-staging.yml", "refs/heads/main", 4)).not.toBe(deploy);
});

test.each(["pulumi.yml", "expiry.yml"])(
  "%s shows the install no secret, and has no environment, which the Free plan lacks in a private repository",
  (file) => {
    const { env, jobs } = parse(textOf(`examples/ci/${file}`));
    const [job] = Object.values(jobs);
    expect([env, job.env, job.environment]).toEqual([undefined, undefined, undefined]);
    expect(job.steps.filter((step) => step.env)).toEqual([job.steps.at(-1)]);
  },
);

// Without a ref, the action takes the commit that started the run.
test("a push checks out its branch, and a pull request its own commit", () => {
  const [checkout] = parse(WORKFLOW).jobs.pulumi.steps;
  const refFor = (event_name, ref) => expandIn(checkout.with.ref, { event_name, ref }, NO_SETTINGS);
  expect(refFor("push", "refs/heads/main")).toBe("refs/heads/main");
  expect(refFor("pull_request", "refs/pull/7/merge")).toBe("");
});
