import * as cloudflare from "@pulumi/cloudflare";
import { CloudflareUser } from "pulumi-cloudflare-user";

const me = new CloudflareUser("me");

me.organizations.apply((organizations) => {
  for (const { id, status } of organizations) {
    if (status !== "member" && status !== null) continue;
    const namespace = { accountId: id, title: "settings" };
    new cloudflare.WorkersKvNamespace(`settings-${id}`, namespace, { protect: true });
  }
});
