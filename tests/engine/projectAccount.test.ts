import { A, B } from "../support/cloudflare";
import { AS, bucketProgram, deployed } from "../support/guarded";
import { commandsUnder, type, yamlUnder } from "../support/manual";
import { writeFiles } from "../support/scratch";
import { NEW_PULUMI_YAML, refusal } from "../support/stack";

function nameInProject({ project }, id: string) {
  const lines = yamlUnder("Name one account for all stacks").replace("<account id>", id);
  const file = NEW_PULUMI_YAML + /.*\n$/.exec(lines)[0];
  expect(file).toContain(lines);
  // The tests' programs are plain JavaScript.
  writeFiles(project, { "Pulumi.yaml": file.replace("packagemanager: npm", "typescript: false") });
}

const nameInStack = (stack, id: string) =>
  type(stack, commandsUnder("docs/guide.md", "Name the stack's account")[0].replace(/<.*/, id));

test("a new stack deploys to the account in Pulumi.yaml or not at all, unless it names its own", async () => {
  const stack = await deployed(bucketProgram());
  nameInProject(stack, A);
  await stack.keepsBuckets({ expectNoChanges: true });

  await type(stack, "pulumi stack init pr-1");
  stack.runAs(AS.stranger);
  expect(await type(stack, "pulumi up", "fails")).toContain(
    `none that the user has joined matches "${A}" from stack config`,
  );
  expect(await type(stack, "pulumi stack export")).not.toContain("R2Bucket");

  const accountOfBucket = async () => {
    await type(stack, "pulumi up");
    const { resources } = JSON.parse(await stack.pulumi("stack", "export")).deployment;
    return resources.find(({ type }) => type.endsWith(":R2Bucket")).outputs.accountId;
  };
  stack.runAs(AS.wrongVariable);
  expect(await accountOfBucket()).toBe(A);

  await type(stack, "pulumi stack init staging");
  await nameInStack(stack, B);
  stack.runAs(AS.memberOfBoth);
  expect(await accountOfBucket()).toBe(B);
});

test("a stack in another account is refused, and stays with its own id", async () => {
  const stack = await deployed(bucketProgram());
  nameInProject(stack, B);
  stack.runAs(AS.memberOfBoth);
  for (const skipPreview of [false, true]) await stack.isRefused("up", { skipPreview }, refusal(A));

  await nameInStack(stack, A);
  await stack.keepsBuckets({ expectNoChanges: true });
});
