import * as cloudflare from "@pulumi/cloudflare";
import { CloudflareUser } from "pulumi-cloudflare-user";

const me = new CloudflareUser("me");
new cloudflare.R2Bucket("assets", { accountId: me.accountId, name: "assets" });
