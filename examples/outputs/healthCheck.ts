import * as cloudflare from "@pulumi/cloudflare";
import * as pulumi from "@pulumi/pulumi";
import { CloudflareUser } from "pulumi-cloudflare-user";

const me = new CloudflareUser("me");

const zoneId = new pulumi.Config().require("zoneId");
const check = { zoneId, name: "origin", address: "origin.example.com", type: "HTTPS" };

pulumi.all([me.hasProZones, me.hasBusinessZones, me.hasEnterpriseZones]).apply((flags) => {
  if (flags.includes(true)) new cloudflare.Healthcheck("origin", check, { protect: true });
});
