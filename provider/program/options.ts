import * as pulumi from "@pulumi/pulumi";
import { configError, type CloudflareUserError } from "../cloudflare/errors";
import { propertyOf } from "../shared/propertyOf";
import { PROVIDER_PACKAGE, USER_TYPE } from "../shared/stateFormat";
import { packageOf } from "./engine/providers";

/** Throws unless `lockAccounts` is known at once, since the resource check starts with the constructor. */
export function assertLockAccounts(lockAccounts: unknown): void {
  if (lockAccounts === undefined || typeof lockAccounts === "boolean") return;
  throw configError(
    "The lockAccounts argument is unusable.",
    "Give a plain true or false, and not a string, a promise or an output.",
  );
}

/** Throws for the resource options with which a `CloudflareUser` cannot work. */
export function assertOptions(opts: pulumi.CustomResourceOptions): void {
  const unusable = (["import", "id", "urn"] as const).find((option) => opts[option] !== undefined);
  if (unusable) {
    throw configError(
      `A CloudflareUser cannot take the ${unusable} option: it always reads the credential's own identity.`,
      "Remove the option. To read another, pass its apiToken.",
    );
  }
  if (opts.aliases?.length) {
    throw configError(
      "A CloudflareUser cannot take the aliases option. Pulumi ignores it on a resource that is only read, and so would replace each child.",
      "Remove the option, and give each resource that has this one as its parent an alias of its own.",
    );
  }
  if (propertyOf(opts, "providers")) {
    throw configError(
      "A CloudflareUser cannot take the providers option, which is for components.",
      'Remove the option. Where default providers are disabled, give { provider: new DynamicProvider("dynamic") }.',
    );
  }
  for (const option of ["parent", "deletedWith", "replaceWith"] as const) {
    if ([opts[option] || []].flat().every((each) => pulumi.Resource.isInstance(each))) continue;
    const fix = "Give the resource itself, and not its id, an output or a promise.";
    throw configError(`The ${option} option of a CloudflareUser holds no resource.`, fix);
  }
  // Pulumi would send the read to that package's plugin.
  if (opts.provider && packageOf(opts.provider) !== PROVIDER_PACKAGE) {
    throw configError(
      "A CloudflareUser cannot use another package's provider, not even a cloudflare.Provider.",
      "Pass the credential as the apiToken argument. Where default providers are disabled, use a DynamicProvider.",
    );
  }
}

/** The error for a `CloudflareUser` to which no option, parent or transformation gave a provider. */
export function missingProvider(resource: pulumi.Resource): CloudflareUserError | undefined {
  const disabled = pulumi.runtime.getConfig("pulumi:disable-default-providers") ?? "";
  // It is a JSON list, or empty.
  const hasNoDefault = ['"*"', `"${PROVIDER_PACKAGE}"`].some((entry) => disabled.includes(entry));
  if (!hasNoDefault || resource.getProvider(USER_TYPE)) return undefined;
  return configError(
    "This CloudflareUser has no provider, since pulumi:disable-default-providers turns the default one off.",
    'Give it the option { provider: new DynamicProvider("dynamic") }, from pulumi-cloudflare-user.',
  );
}
