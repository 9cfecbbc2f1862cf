import { resolveSettings } from "../cloudflare/settings/resolve";
import type { GetCloudflareUserArgs, GetCloudflareUserResult } from "../cloudflare/types";
import { isMocked } from "./engine/environment";
import { inRun, watchRun } from "./engine/run";
import { stackConfig } from "./settings";

/**
 * Reads the identity as plain values, inside or outside a Pulumi run. Nothing is cached, stored or
 * marked secret, and policies do not see it. Rejects with a `CloudflareUserError`.
 *
 * @example
 * const me = await getCloudflareUser();
 * if (me.hasEnterpriseZones) enableLogpush();
 */
export async function getCloudflareUser(
  args: GetCloudflareUserArgs = {},
): Promise<GetCloudflareUserResult> {
  const settings = resolveSettings(args, stackConfig(), { warn });
  watchRun();
  // Loaded here, so that importing the package costs a program neither undici nor zod.
  const { withClient } = await import("../cloudflare/api/client");
  const { readIdentity } = await import("../cloudflare/identity/read");
  return (await withClient(settings, (client) => readIdentity(settings, client))).user;
}

// Outside a Pulumi run, the caller owns the terminal.
function warn(message: string): void {
  if (!isMocked()) inRun.warn(message);
}
