import { A, B } from "../support/cloudflare";
import { AS, bucketProgram, deployed } from "../support/guarded";
import { commandsUnder, type, yamlUnder } from "../support/manual";
import { writeFiles } from "../support/scratch";
import { identities, PULUMI_YAML, refusal } from "../support/stack";

const LOCKED = bucketProgram('"me", { lockAccounts: true }');

function nameInProject({ project }, id: string) {
  const lines = yamlUnder("Name one account for all stacks").replace("<account id>", id);
  writeFiles(project, { "Pulumi.yaml": PULUMI_YAML + lines });
}

const nameInStack = (stack, id: string) =>
  type(stack, commandsUnder("docs/guide.md", "Name the stack's account")[0].replace(/<.*/, id));

test("a new stack deploys to the account in Pulumi.yaml or not at all, unless it names its own", async () => {
  const stack = await deployed(LOCKED);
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

test("a stack in another account is refused under the lock, would move without it, and stays with its own id", async () => {
  const stack = await deployed(LOCKED);
  nameInProject(stack, B);
  stack.runAs(AS.memberOfBoth);
  for (const skipPreview of [false, true]) await stack.isRefused("up", { skipPreview }, refusal(A));

  stack.setProgram(bucketProgram());
  expect(await stack.succeeds("preview")).toMatch(/assets replace.*warning: This run moves/s);

  await nameInStack(stack, A);
  await stack.keepsBuckets({ expectNoChanges: true });
});

test("the guide's way back from a failed move keeps the originals, although Pulumi.yaml names the new account", async () => {
  const stack = await deployed(`
    const me = new CloudflareUser("me");
    new Bucket("assets", me.accountId, { dependsOn: new Bucket("first", me.accountId) });`);
  const originals = identities({ resources: await stack.buckets() });
  const steps = (heading, id) =>
    commandsUnder("docs/guide.md", heading).join("\n").replace(/<.*/, id);
  nameInProject(stack, B);
  stack.runAs({ ...AS.memberOfBoth, STAND_IN_FAILS_TO_CREATE: "assets" });
  expect(await type(stack, steps("Move a stack", B), "fails")).toContain("told not to create");

  stack.runAs({ STAND_IN_FAILS_TO_CREATE: undefined });
  expect(await type(stack, steps("If the move fails", A))).not.toMatch(/replace|delet|warning/);
  expect(identities({ resources: await stack.buckets() })).toEqual(originals);
});
