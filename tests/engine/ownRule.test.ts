import { A, ACCOUNT_TOKEN, accountLogin } from "../support/cloudflare";
import { bucketProgram } from "../support/guarded";
import { commandsUnder, textOf, type } from "../support/manual";
import { violationsIn } from "../support/policyPack";
import { writeFiles } from "../support/scratch";
import { BUCKETS, stackOf } from "../support/stack";

const UP = "pulumi up --skip-preview --policy-pack rules --policy-pack-config policy-config.json";
const VIOLATION = "mandatory production-from-ci me";

test("the example's own rule stops a person before any resource, lets CI go on, and never sees CI's old facts", async () => {
  const stack = await stackOf(BUCKETS + bucketProgram());
  const files = ["PulumiPolicy.yaml", "package.json", "index.js"];
  writeFiles(stack.project, {
    ...Object.fromEntries(
      files.map((name) => [`rules/${name}`, textOf(`examples/policy-pack/${name}`)]),
    ),
    "policy-config.json": {
      "production-from-ci": "mandatory",
      "allowed-accounts": { accountIds: [A] },
    },
  });
  stack.standIn.logins.set(ACCOUNT_TOKEN, accountLogin(A));
  const asCi = `CLOUDFLARE_API_TOKEN=${ACCOUNT_TOKEN}`;
  expect(violationsIn(await type(stack, UP))).toEqual({});

  await type(stack, "pulumi stack init production");
  expect(violationsIn(await type(stack, UP, "fails"))).toEqual({
    [VIOLATION]: "Deploy this stack from CI.",
  });
  expect(await type(stack, "pulumi stack export")).not.toContain("R2Bucket");

  const [check] = commandsUnder("docs/policies.md", "Write your own rule");
  expect(await type(stack, `${asCi} ${check}`)).toMatch(
    /skip +production-from-ci.*The check passed/s,
  );
  expect(await type(stack, `${asCi} ${UP}`)).toContain("assets created");

  const targeted = await type(stack, `${UP} --target '**::assets'`, "fails");
  expect(violationsIn(targeted)).toEqual({ [VIOLATION]: "Deploy this stack from CI." });

  stack.setProgram(`${BUCKETS}
    pulumi.runtime.registerStackTransformation(({ props, opts }) => ({ props, opts: { ...opts, ignoreChanges: ["credentialOwner"] } }));
    ${bucketProgram()}`);
  expect(violationsIn(await type(stack, UP, "fails"))[VIOLATION]).toContain(
    "hidden by ignoreChanges",
  );
});
