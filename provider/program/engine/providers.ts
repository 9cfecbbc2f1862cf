// What the SDK knows of an explicit provider, but has no typed way to ask for.

import type * as pulumi from "@pulumi/pulumi";
import { propertyOf } from "../../shared/propertyOf";

/** The package whose resources the provider manages. */
export function packageOf(provider: pulumi.ProviderResource): unknown {
  return propertyOf(provider, "pkg");
}
