import { mustRun } from "../../tools/process";
import { A, B } from "../support/cloudflare";
import { aroundStateRead, AS, bucketProgram, deployed, stateReadWith } from "../support/guarded";
import { PRELUDE, refusal, stackOf } from "../support/stack";

// Every other test of the guard fails if the engine drops its function, as this one pretends.
test("where the state cannot be read, the pin alone guards, with one warning", async () => {
  const stack = await deployed(`
    ${stateReadWith("goneStack", "readStack")}
    new CloudflareUser("second");
    ${bucketProgram()}`);
  expect(stack.output.split("Diagnostics:")[1].match(/could not be read/g)).toHaveLength(1);

  stack.runAs(AS.wrongVariable);
  await stack.isRefused("up");
  await stack.pulumi("config", "set", "cloudflare-user:account", B);
  await stack.succeeds("up");
  expect(await stack.buckets()).toMatchObject([{ outputs: { accountId: B } }]);
});

test("each inline program of one process reads the state anew, and once", async () => {
  const stack = await stackOf("");
  const script = `${PRELUDE}
    let allReads = 0;
    async function program() {
      ${aroundStateRead("(send, request) => (allReads++, send(request))")}
      return { ids: ["first", "second"].map((name) => new CloudflareUser(name).accountId) };
    }
    (async () => {
      const workspace = await pulumi.automation.LocalWorkspace.create({ workDir: ".", program });
      const stack = await pulumi.automation.Stack.select("test", workspace);
      await stack.up();
      workspace.envVars = { CLOUDFLARE_API_TOKEN: "other-token" };
      console.log(await stack.preview().catch(String), { reads: allReads });
      process.exit();
    })();`;
  const { logins } = stack.standIn;
  logins.set("other-token", { user: { id: B, organizations: [{ id: B }] }, accounts: [] });
  const printed = await mustRun("node", ["-e", script], { cwd: stack.project, env: stack.env });
  expect(printed).toMatch(refusal(A));
  expect(printed).toContain("{ reads: 2 }");
});
