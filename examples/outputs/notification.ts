import * as cloudflare from "@pulumi/cloudflare";
import { CloudflareUser } from "pulumi-cloudflare-user";

const me = new CloudflareUser("me");

new cloudflare.NotificationPolicy("certificates", {
  accountId: me.accountId,
  name: "Certificates",
  enabled: true,
  alertType: "universal_ssl_event_type",
  mechanisms: { emails: [{ id: me.email }] },
});
