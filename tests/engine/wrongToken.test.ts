import { TOKEN } from "../../tools/standIn/server";
import { A, B, countRequests, memberLogin } from "../support/cloudflare";
import { bucketProgram, deployed } from "../support/guarded";
import { type } from "../support/manual";
import { underPack } from "../support/policyPack";

test("a token for the user's other account draws one warning in a preview, an update and a refresh", async () => {
  const stack = await deployed(`${bucketProgram()}
    for (let n = 0; n < 50; n++) new CloudflareUser("me-" + n);`);
  const login = memberLogin({ [A]: "Production", [B]: "Staging" });
  stack.standIn.logins.set(TOKEN, login);
  await stack.pulumi("config", "set", "cloudflare-user:account", A);
  await stack.keepsBuckets({ expectNoChanges: true });

  stack.standIn.logins.set(TOKEN, { ...login, accounts: [{ id: B, name: "Staging" }] });
  for (const command of [
    `pulumi preview --policy-pack ${underPack().policyPack} --expect-no-changes`,
    "pulumi up --skip-preview --expect-no-changes",
    "pulumi up --skip-preview --refresh --expect-no-changes",
    "pulumi refresh --skip-preview --expect-no-changes",
    // The manual's way to see the warning in time. It takes no confirmation.
    "PULUMI_SKIP_CONFIRMATIONS= pulumi refresh --preview-only",
  ]) {
    stack.standIn.requests.length = 0;
    const [, diagnostics] = (await type(stack, command)).split("Diagnostics:");
    expect(diagnostics.match(/warning: .*\n.*/g)).toEqual([
      expect.stringMatching(`does not seem to reach Cloudflare account ${A}.*\n +${B}  Staging`),
    ]);
    expect(countRequests(stack.standIn, "accounts")).toBe(1);
  }
});
