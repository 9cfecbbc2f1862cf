import * as cloudflare from "@pulumi/cloudflare";
import { LocalWorkspace } from "@pulumi/pulumi/automation";
import { CloudflareUser } from "pulumi-cloudflare-user";

function program(): Promise<object> {
  const me = new CloudflareUser("me");
  new cloudflare.WorkersKvNamespace("cache", { accountId: me.accountId, title: "cache" });
  return Promise.resolve({ accountId: me.accountId });
}

async function deploy(): Promise<void> {
  const args = { projectName: "site", stackName: "production", program };
  const stack = await LocalWorkspace.createOrSelectStack(args, { workDir: "." });
  await stack.preview();
  await stack.up({ onOutput: console.log });
}

deploy().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
