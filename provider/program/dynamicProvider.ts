import * as pulumi from "@pulumi/pulumi";
import { PROVIDER_PACKAGE } from "../shared/stateFormat";

/**
 * An explicit provider, for stacks that disable default providers. It has no settings of its own:
 * arguments, stack config and the environment apply as they do without it.
 *
 * @example
 * new CloudflareUser("me", {}, { provider: new DynamicProvider("dynamic") });
 */
export class DynamicProvider extends pulumi.ProviderResource {
  constructor(name: string, opts?: pulumi.ResourceOptions) {
    super(PROVIDER_PACKAGE, name, {}, opts);
  }
}
