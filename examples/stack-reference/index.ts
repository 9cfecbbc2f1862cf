import * as cloudflare from "@pulumi/cloudflare";
import * as pulumi from "@pulumi/pulumi";
import { CloudflareUser } from "pulumi-cloudflare-user";

const site = new pulumi.StackReference(new pulumi.Config().require("siteStack"));
const me = new CloudflareUser("me", { account: site.requireOutput("accountId") });
new cloudflare.WorkersKvNamespace("sessions", { accountId: me.accountId, title: "sessions" });
