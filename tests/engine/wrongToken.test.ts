import { TOKEN } from "../../tools/standIn/server";
import { A, B, countRequests, memberLogin } from "../support/cloudflare";
import { bucketProgram, deployed } from "../support/guarded";

test("a token for the user's other account ends a preview, an update and a refresh", async () => {
  const stack = await deployed(`${bucketProgram()}
    for (let n = 0; n < 5; n++) new CloudflareUser("me-" + n);`);
  const login = memberLogin({ [A]: "Production", [B]: "Staging" });
  stack.standIn.logins.set(TOKEN, login);
  await stack.pulumi("config", "set", "cloudflare-user:account", A);
  await stack.keepsBuckets({ expectNoChanges: true });

  stack.standIn.logins.set(TOKEN, { ...login, accounts: [{ id: B, name: "Staging" }] });
  const reason = new RegExp(`does not seem to reach Cloudflare account ${A}.*\n +${B}  Staging`);
  for (const [operation, flags] of [
    ["preview", {}],
    ["up", { continueOnError: true }],
    ["up", { refresh: true }],
    ["refresh", { skipPreview: false }],
  ]) {
    await stack.isRefused(operation, flags, reason);
    expect(countRequests(stack.standIn, "accounts")).toBe(1);
  }

  // A token that may list no account shows nothing of its reach.
  stack.standIn.logins.set(TOKEN, { ...login, accounts: [] });
  await stack.succeeds("refresh");
  await stack.keepsBuckets();
});
