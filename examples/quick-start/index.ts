import * as cloudflare from "@pulumi/cloudflare";
import { CloudflareUser } from "pulumi-cloudflare-user";

const me = new CloudflareUser("me");
new cloudflare.WorkersKvNamespace("cache", { accountId: me.accountId, title: "cache" });

export const accountId = me.accountId;
