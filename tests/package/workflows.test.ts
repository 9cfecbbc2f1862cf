import { frozen } from "../../tools/frozen";
import { run } from "../../tools/process";
import { textOf, yamlUnder } from "../support/manual";
import { scratchFolder } from "../support/scratch";
import { forPnpm, replaced, withLines } from "../support/workflow";

const [PULUMI, EXPIRY] = ["pulumi", "expiry"].map((name) => textOf(`examples/ci/${name}.yml`));

const WORKFLOWS = {
  "pulumi.yml": PULUMI,
  "expiry.yml": EXPIRY,
  "pulumi-staging.yml": withLines(PULUMI, yamlUnder("Add a second stack")),
  "expiry-staging.yml": withLines(EXPIRY, yamlUnder("Add a second stack")),
  "organization.yml": withLines(PULUMI, yamlUnder("For an organization's stack")),
  "diy.yml": replaced(PULUMI, /^ *PULUMI_ACCESS_TOKEN: .*\n/m, "For a DIY backend"),
  "pulumi-pnpm.yml": forPnpm(PULUMI),
  "expiry-pnpm.yml": forPnpm(EXPIRY),
};

// Its optional helpers are off, since their findings would depend on the machine.
const actionlint = (files) =>
  run(
    "go",
    [
      "run",
      frozen("github.com/rhysd/actionlint/cmd/actionlint@latest"),
      "-shellcheck=",
      "-pyflakes=",
      ...Object.keys(files),
    ],
    { cwd: scratchFolder(files) },
  );

test("actionlint passes the example's workflows, and each form that the guide gives them", async () => {
  expect(new Set(Object.values(WORKFLOWS)).size).toBe(Object.keys(WORKFLOWS).length);
  expect(await actionlint(WORKFLOWS)).toMatchObject({ status: 0, stdout: "" });
});

test("and fails one with a misspelt context", async () => {
  expect(
    await actionlint({ "wrong.yml": PULUMI.replace("workflow_ref", "workflow_reff") }),
  ).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("workflow_reff"),
  });
});
