import * as pulumi from "@pulumi/pulumi";
import { CloudflareUser } from "pulumi-cloudflare-user";
import { WranglerConfig } from "./wranglerConfig";

const me = new CloudflareUser("me");

const config = new WranglerConfig("wrangler", {
  file: `wrangler.${pulumi.getStack()}.json`,
  accountId: me.accountId,
});

/** Who deployed. This is the user's id, not an account's. */
export const userId = me.id;

/** The account that the wrangler config points at. */
export const accountId = config.accountId;

/** The user's accounts, with the roles and permissions in each. */
export const organizations = me.organizations;

/** The state of the user's login, and the plans of its zones. */
export const flags = {
  suspended: me.suspended,
  twoFactorAuthenticationEnabled: me.twoFactorAuthenticationEnabled,
  twoFactorAuthenticationLocked: me.twoFactorAuthenticationLocked,
  hasProZones: me.hasProZones,
  hasBusinessZones: me.hasBusinessZones,
  hasEnterpriseZones: me.hasEnterpriseZones,
};
