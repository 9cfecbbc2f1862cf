import * as pulumi from "@pulumi/pulumi";
import { configError } from "./cloudflare/errors";
import { assertArguments } from "./cloudflare/settings/resolve";
import type { GetCloudflareUserArgs, GetCloudflareUserResult } from "./cloudflare/types";
import { PROVIDER_PACKAGE, PROVIDER_SOURCE, USER_TYPE } from "./format";
import { IdentityRecord } from "./identityRecord";
import {
  BLANK_OUTPUTS,
  readOutputs,
  requireAccountId,
  SECRET_OUTPUTS,
  type ReadOutputs,
} from "./outputs";
import { stackConfig } from "./stackConfig";

/** The settings of a {@link CloudflareUser}. Each may be another resource's output. */
export type CloudflareUserArgs = {
  [K in keyof GetCloudflareUserArgs]: pulumi.Input<GetCloudflareUserArgs[K]>;
};

type Fields = Omit<GetCloudflareUserResult, "id" | "accountId" | "accountIdError">;
type FieldOutputs = { readonly [K in keyof Fields]: pulumi.Output<Fields[K]> };

// Merged into the class, so that each field is declared and documented once, in types.ts.
/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging */
export interface CloudflareUser extends FieldOutputs {
  /** The user's id. It is not an account id. */
  readonly id: pulumi.Output<string>;
  /** The chosen account's id. Where none could be chosen, using it fails the run and says why. */
  readonly accountId: pulumi.Output<string>;
}

/**
 * The Cloudflare user behind a credential, read on every preview, up and refresh. It never writes
 * to Cloudflare. Personal fields are always secrets.
 *
 * @example
 * const me = new CloudflareUser("me");
 * new cloudflare.R2Bucket("assets", { accountId: me.accountId, name: "assets" });
 */
export class CloudflareUser extends pulumi.CustomResource {
  constructor(
    name: string,
    args: CloudflareUserArgs = {},
    opts: pulumi.CustomResourceOptions = {},
  ) {
    assertArguments(args);
    assertOptions(opts);
    // Config travels with the read, because an explicit provider is given none.
    const settings = pulumi.secret({ args, config: stackConfig() });
    const askedSecret = opts.additionalSecretOutputs ?? [];
    super(
      USER_TYPE,
      name,
      { ...BLANK_OUTPUTS, settings, __provider: PROVIDER_SOURCE },
      {
        ...opts,
        // An id makes this a read. It is unknown while any setting is, so that a preview skips the
        // read rather than run it as another identity.
        id: pulumi.unsecret(settings.apply(() => "user")),
        additionalSecretOutputs: [...SECRET_OUTPUTS, ...askedSecret],
      },
    );
    const read = readOutputs(this, askedSecret);
    return gatedView(this, read, new IdentityRecord(name, read, askedSecret, this));
  }
}

/**
 * The resource as its dependants see it: every output waits until policies have passed the record.
 * `urn` waits too, which covers `dependsOn` and `parent`. It takes a view, because the record
 * itself must have its parent's `urn` first.
 */
function gatedView(
  resource: CloudflareUser,
  read: ReadOutputs,
  record: IdentityRecord,
): CloudflareUser {
  const gated = (value: pulumi.Output<unknown>): pulumi.Output<unknown> =>
    record.passed.apply(() => value);
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- these two stay private
  const { userId, accountId, accountIdError, ...fields } = read;
  const view = Object.create(resource) as CloudflareUser;
  for (const [key, output] of Object.entries({ ...fields, id: userId, urn: resource.urn })) {
    Object.defineProperty(view, key, { value: gated(output), enumerable: true });
  }
  // Made on first use, so that only a program that needs an account fails for want of one.
  let required: pulumi.Output<unknown> | undefined;
  return Object.defineProperty(view, "accountId", {
    get: () => (required ??= gated(requireAccountId(read, resource))),
  });
}

function assertOptions(opts: pulumi.CustomResourceOptions): void {
  const unusable = (["import", "id", "urn"] as const).find((option) => opts[option] !== undefined);
  if (unusable) {
    throw configError(
      `A CloudflareUser cannot take the ${unusable} option: it always reads the credential's own user.`,
      "Remove the option. To read another user, pass that user's apiToken.",
    );
  }
  // Pulumi would send the read to that package's plugin. Its SDK has no typed way to ask for this.
  if (opts.provider && Reflect.get(opts.provider, "pkg") !== PROVIDER_PACKAGE) {
    throw configError(
      "A CloudflareUser cannot use another package's provider, not even a cloudflare.Provider.",
      "Pass the credential as the apiToken argument. Where default providers are disabled, use a DynamicProvider.",
    );
  }
}
