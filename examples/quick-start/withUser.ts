import { CloudflareUser } from "pulumi-cloudflare-user";

const me = new CloudflareUser("me");
export const { id, organizations, twoFactorAuthenticationEnabled, hasProZones } = me;
