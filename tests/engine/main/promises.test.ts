// Each of the README's promises, once. Every update here has its preview, as a person's does.

import { USER_ID } from "../../../tools/standIn/wire";
import { A, ACCOUNT_TOKEN, accountLogin, B, userReply } from "../../support/cloudflare";
import { AS, bucketProgram, deployed, refusedChange, stateReadWith } from "../../support/guarded";
import { blocks, type } from "../../support/manual";
import { violationsIn } from "../../support/policyPack";
import { exampleProgram, refusal, stackOf } from "../../support/stack";

const WITH_PREVIEW = { skipPreview: false };

test("the README's program goes from preview to destroy", async () => {
  const stack = await stackOf(exampleProgram("quick-start"));
  expect(await type(stack, "pulumi preview")).toContain(`accountId: "${A}"`);
  expect((await stack.state()).resources).toEqual([]);

  expect(await type(stack, "pulumi up")).toMatch(/Previewing update.*cache created/s);
  const { outputs, ofType } = await stack.state();
  expect(outputs).toEqual({ accountId: A });
  expect(ofType(":WorkersKvNamespace")).toMatchObject([{ outputs: { accountId: A } }]);

  await type(stack, "pulumi destroy");
  expect((await stack.state()).resources).toEqual([]);
});

test("another resource gets the user's id, organizations and a flag", async () => {
  const stack = await stackOf(`
    const me = new CloudflareUser("me");
    new Dependant("facts", {
      userId: me.id,
      organizations: me.organizations,
      hasProZones: me.hasProZones,
    });`);
  await stack.succeeds("up", WITH_PREVIEW);
  const [{ outputs }] = (await stack.state()).ofType(":Dependant");
  expect(outputs).toMatchObject({
    userId: USER_ID,
    organizations: [{ id: A, name: "Production" }],
    hasProZones: true,
  });
});

test("the README's flag stops a user without two-factor authentication", async () => {
  const stack = await stackOf(exampleProgram("quick-start"));
  const [preview] = blocks("README.md", "sh");
  expect(violationsIn(await type(stack, preview))).toEqual({});

  stack.standIn.script.user = [userReply({ two_factor_authentication_enabled: false })];
  const stopped = await type(stack, preview.replace("preview", "up"), "fails");
  expect(Object.keys(violationsIn(stopped))).toEqual(["mandatory two-factor-enabled me"]);
  expect((await stack.state()).resources).toEqual([]);
});

test("a shell that is set up for another account is refused", async () => {
  const stack = await deployed(bucketProgram());
  stack.runAs(AS.wrongVariable);
  expect(await stack.isRefused("up", WITH_PREVIEW, refusal(A))).toContain(
    `export CLOUDFLARE_ACCOUNT_ID=${A}`,
  );
});

test("a hard-coded id of another account is refused", async () => {
  const program = (id) => `new CloudflareUser("me"); new Bucket("assets", "${id}");`;
  const stack = await deployed(program(A));
  stack.setProgram(program(B));
  await stack.isRefused("up", WITH_PREVIEW, refusedChange("assets", A, B));
});

test("an account's token deletes nothing that the user's organizations made", async () => {
  const stack = await deployed(
    'new CloudflareUser("me").organizations.apply(([{ id }]) => new Bucket("assets", id));',
  );
  stack.standIn.logins.set(ACCOUNT_TOKEN, accountLogin(A));
  stack.runAs({ CLOUDFLARE_API_TOKEN: ACCOUNT_TOKEN });
  await stack.isRefused("up", WITH_PREVIEW, "such a token has no user");
  stack.runAs(AS.owner);
  await stack.keepsBuckets({ ...WITH_PREVIEW, expectNoChanges: true });
});

test("a state that cannot be read ends the run", async () => {
  const stack = await deployed(bucketProgram());
  stack.setProgram(stateReadWith("goneStack", "readStack") + bucketProgram());
  await stack.isRefused("up", WITH_PREVIEW, "state could not be read");
});
