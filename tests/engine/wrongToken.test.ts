import { TOKEN } from "../../tools/standIn/server";
import { A, B, countRequests, memberLogin } from "../support/cloudflare";
import { bucketProgram, deployed } from "../support/guarded";
import { underPack } from "../support/policyPack";

test("a token for the user's other account draws one warning in a preview, an update and a refresh", async () => {
  const stack = await deployed(`${bucketProgram('"me", { lockAccounts: true }')}
    for (let n = 0; n < 50; n++) new CloudflareUser("me-" + n);`);
  const login = memberLogin({ [A]: "Production", [B]: "Staging" });
  stack.standIn.logins.set(TOKEN, login);
  await stack.pulumi("config", "set", "cloudflare-user:account", A);
  await stack.keepsBuckets({ expectNoChanges: true });

  stack.standIn.logins.set(TOKEN, { ...login, accounts: [{ id: B, name: "Staging" }] });
  for (const [operation, flags] of [
    ["preview", underPack()],
    ["up", {}],
    ["refresh", {}],
    ["up", { refresh: true }],
  ] as const) {
    const output = await stack.succeeds(operation, { ...flags, expectNoChanges: true });
    const [, diagnostics] = output.split("Diagnostics:");
    expect(diagnostics.match(/warning: .*\n.*/g)).toEqual([
      expect.stringMatching(`does not seem to reach Cloudflare account ${A}.*\n +${B}  Staging`),
    ]);
    expect(countRequests(stack.standIn, "accounts")).toBe(1);
  }
});
