import * as pulumi from "@pulumi/pulumi";
import { CREDENTIAL_SETTINGS, SOURCES, type Unchecked } from "../cloudflare/settings/sources";
import { propertyOf } from "../shared/propertyOf";
import { awaitValue } from "./engine/outputValue";
import type { RegisteredUser } from "./registeredUser";

/** Whether the `CloudflareUser` inherits a Cloudflare provider that may have another credential. */
export async function inheritsOtherCredential(
  { resource, read, settings }: RegisteredUser,
  args: Unchecked,
): Promise<boolean> {
  const provider = resource.getProvider("cloudflare:index:Any");
  if (!provider || args.apiToken !== undefined || args.apiKey !== undefined) return false;
  for (const name of [...CREDENTIAL_SETTINGS, "apiUserServiceKey"]) {
    if (await maySet(provider, name)) return true;
  }
  // Such a provider reads the CLOUDFLARE_ variables, and neither CF_ ones nor stack config.
  const provenance = await awaitValue(read.provenance);
  const email = args.email ?? (await awaitValue(settings))?.config[SOURCES.email.config];
  return !!provenance && (!provenance.credential.includes("CLOUDFLARE_") || email !== undefined);
}

// In a preview, an absent setting and an unknown one look alike, but only the second is a secret.
async function maySet(provider: pulumi.ProviderResource, name: string): Promise<boolean> {
  const output = propertyOf(provider, name);
  if (!pulumi.Output.isInstance(output)) return true;
  return (await pulumi.isSecret(output)) || !!(await awaitValue(output));
}
