// A `CloudflareUser` does not read the credential of a Cloudflare provider that it inherits. If the
// two differ, its outputs describe someone who does not deploy.

import * as pulumi from "@pulumi/pulumi";
import { fingerprint, prevailing } from "../cloudflare/settings/credential";
import { CREDENTIAL_SETTINGS } from "../cloudflare/settings/sources";
import { lines, safeText } from "../cloudflare/text";
import type { CredentialKind } from "../cloudflare/types";
import type { Provenance } from "../shared/protocol";
import { awaitValue } from "./engine/outputValue";
import { settingOf } from "./engine/providers";
import { UNKNOWN } from "./engine/seenResource";
import { failRun } from "./failRun";
import type { RegisteredUser } from "./registeredUser";

/** Ends the run if the inherited provider is known to deploy with another credential than was read. */
export async function checkInheritedProvider(user: RegisteredUser): Promise<void> {
  const provider = user.resource.getProvider("cloudflare:index:Any");
  if (!provider) return;
  const { apiToken, apiKey } = (await awaitValue(user.settings))?.args ?? {};
  const provenance = await awaitValue(user.outputs.provenance);
  // A credential argument says whom to read, whatever the provider has.
  if (!provenance || apiToken !== undefined || apiKey !== undefined) return;
  if (!(await hasOtherCredential(provider, provenance))) return;
  const reason = lines(
    `The CloudflareUser "${safeText(user.name)}" read the ${provenance.credential}, but inherits a Cloudflare provider that deploys with another credential.`,
    "Pass it the provider's credential, as the apiToken argument, or as apiKey and email.",
  );
  return failRun(user, reason);
}

// As the provider finds each setting: in its own arguments, or else in the environment.
async function hasOtherCredential(
  provider: pulumi.ProviderResource,
  { fingerprint: read, providerVariables }: Provenance,
): Promise<boolean> {
  const own = await Promise.all(CREDENTIAL_SETTINGS.map((name) => settingOf(provider, name)));
  const [token, key, email] = own;
  // An address is no secret, so in a preview one that is unknown looks absent.
  const mayHaveAddress = pulumi.runtime.isDryRun() && !email && !providerVariables.email;
  if (own.includes(UNKNOWN) || (mayHaveAddress && (key ?? providerVariables.apiKey))) return false;

  const given = (value: unknown, kind: CredentialKind): { isRead: boolean } | undefined =>
    typeof value === "string" ? { isRead: fingerprint({ kind, value }) === read } : undefined;
  const sent = prevailing({
    apiToken: given(token, "api-token") ?? providerVariables.apiToken,
    apiKey: given(key, "global-api-key") ?? providerVariables.apiKey,
    email: email ? { isRead: false } : providerVariables.email,
  });
  return sent?.isRead === false;
}
