import { parse } from "yaml";
import { textOf } from "../support/manual";
import { stepWithToken } from "../support/workflow";

const WORKFLOW = textOf("examples/ci/pulumi.yml");
const NO_SETTINGS = { secrets: {}, vars: {} };

test("only a push to main deploys, and it asks for no confirmation", () => {
  expect(parse(WORKFLOW).on).toEqual({ pull_request: null, push: { branches: ["main"] } });
  const lastCommand = (event) => stepWithToken(WORKFLOW, event, NO_SETTINGS).commands.at(-1);
  expect(lastCommand("push")).toMatch(/^pulumi up --yes .*--policy-pack /);
  expect(lastCommand("pull_request")).toMatch(/^pulumi preview .*--policy-pack /);
});

// A copy for a second stack is another file, and so gets a group of its own.
test("the deploys of one file share a concurrency group, and none cancels another", () => {
  expect(parse(WORKFLOW).concurrency).toEqual({
    group: "${{ github.workflow_ref }}",
    "cancel-in-progress": false,
  });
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
test("a run checks out the branch, and not its own commit", () => {
  const [checkout] = parse(WORKFLOW).jobs.pulumi.steps;
  expect(checkout.with).toEqual({ ref: "${{ github.ref }}" });
});
