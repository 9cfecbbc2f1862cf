// What the SDK knows of an explicit provider, but has no typed way to ask for.

import * as pulumi from "@pulumi/pulumi";
import { propertyOf } from "../../shared/propertyOf";
import { awaitValue } from "./outputValue";
import { UNKNOWN } from "./seenResource";

/** The package whose resources the provider manages. */
export function packageOf(provider: pulumi.ProviderResource): unknown {
  return propertyOf(provider, "pkg");
}

/** The provider's own text for a setting. That is undefined if it has none, or UNKNOWN. */
export async function settingOf(
  provider: pulumi.ProviderResource,
  name: string,
): Promise<string | typeof UNKNOWN | undefined> {
  // A provider that is only a reference, as in a component plugin, has no outputs.
  const output = propertyOf(provider, name);
  if (!pulumi.Output.isInstance(output)) return UNKNOWN;
  const value: unknown = await awaitValue(output);
  if (typeof value === "string") return value.trim() || undefined;
  // In a preview, an absent credential and an unknown one look alike, but only the second is a secret.
  return (await pulumi.isSecret(output)) ? UNKNOWN : undefined;
}
