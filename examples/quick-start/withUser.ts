import * as cloudflare from "@pulumi/cloudflare";
import { CloudflareUser } from "pulumi-cloudflare-user";

const me = new CloudflareUser("me");
new cloudflare.WorkersKvNamespace("cache", { accountId: me.accountId, title: "cache" });

export const accountId = me.accountId;
export const userId = me.id;
export const organizations = me.organizations;
export const hasTwoFactor = me.twoFactorAuthenticationEnabled;
export const hasProZones = me.hasProZones;
