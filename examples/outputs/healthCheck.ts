import * as cloudflare from "@pulumi/cloudflare";
import * as pulumi from "@pulumi/pulumi";
import { CloudflareUser } from "pulumi-cloudflare-user";

const me = new CloudflareUser("me", { lockAccounts: true });

const url = new pulumi.Config().requireSecret("webhookUrl");
const plans = ["hasProZones", "hasBusinessZones", "hasEnterpriseZones"] as const;
const webhook = { accountId: me.accountId, name: "Alerts", url };

pulumi.all(plans.map((plan) => me.requireOutput(plan))).apply((flags) => {
  if (!flags.includes(true)) return;
  new cloudflare.NotificationPolicyWebhooks("alerts", webhook, { protect: true });
});
