/** Where a Cloudflare resource has its account's id. */
export const ACCOUNT_PATHS = [["accountId"], ["account", "id"]];

/** Where it has its zone's. */
export const ZONE_PATHS = [["zoneId"]];
