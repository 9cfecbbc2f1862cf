import { AsyncResource } from "node:async_hooks";
import * as pulumi from "@pulumi/pulumi";
import { acceptAccount, pinAccount, type Accepted, type Subject } from "./accountGuard";
import { assertArguments } from "../cloudflare/settings/resolve";
import type { GetCloudflareUserArgs, GetCloudflareUserResult } from "../cloudflare/types";
import { providerSource, USER_TYPE } from "../shared/stateFormat";
import { IdentityRecord } from "./identityRecord";
import { isMocked, withNamedAccount } from "./mocks";
import { assertOptions, missingProvider } from "./options";
import { BLANK_OUTPUTS, readOutputs, SECRET_OUTPUTS } from "./outputs";
import { readSettings } from "./settings";
import { footprintOf } from "./stackState";
import { expectedAccounts } from "./verdict";
import { warnIfNotFound, warnOfOptions } from "./warnings";

/** The settings of a {@link CloudflareUser}. Each may be another resource's output. */
export type CloudflareUserArgs = {
  [K in keyof GetCloudflareUserArgs]: pulumi.Input<GetCloudflareUserArgs[K]>;
};

type Fields = Omit<GetCloudflareUserResult, "id" | "accountId" | "accountIdError">;
type FieldOutputs = { readonly [K in keyof Fields]: pulumi.Output<Fields[K]> };

// Merged into the class, so that each field is declared and documented once, in types.ts.
/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging */
export interface CloudflareUser extends FieldOutputs {
  /** The user's id, or for an account's token the token's. It is not an account id. */
  readonly id: pulumi.Output<string>;
  /**
   * The chosen account's id. Where none could be chosen, or the stack's state shows that it is in
   * another, using it fails the run and says why.
   */
  readonly accountId: pulumi.Output<string>;
}

/**
 * The Cloudflare user or account behind a credential, read on every preview, up and refresh. It
 * never writes to Cloudflare. Personal fields are always secrets.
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
    const footprint = isMocked() ? Promise.resolve(undefined) : footprintOf(name, opts.parent);
    const expected = footprint.then((known) => (known ? expectedAccounts(known) : []));
    const settings = readSettings(args, expected);
    const extraSecrets = opts.additionalSecretOutputs ?? [];
    // An id makes this a read. It is unknown while any setting is, so that a preview skips the read
    // rather than run it as another identity. It also holds back a read that has no provider, whose
    // failure Pulumi takes most of a minute to report on Node 20.
    const id = pulumi.output(undefined).apply(() => {
      if (noProvider) throw noProvider;
      return pulumi.unsecret(settings.apply(() => "user"));
    });
    super(
      USER_TYPE,
      name,
      { ...BLANK_OUTPUTS, settings, __provider: providerSource("createProvider") },
      {
        ...opts,
        id,
        additionalSecretOutputs: [...SECRET_OUTPUTS, ...extraSecrets],
      },
    );
    const noProvider = missingProvider(this);
    if (noProvider) throw noProvider;
    warnOfOptions(this, args, opts);
    const outputs = readOutputs(this, extraSecrets);
    const read = isMocked() ? withNamedAccount(outputs, settings) : outputs;
    return viewForDependants({ name, resource: this, read, settings, footprint }, extraSecrets);
  }
}

/**
 * The resource as its dependants see it: every output waits until policies have passed the record.
 * `urn` waits too, which covers `dependsOn` and `parent`. It takes a view, because the record
 * itself must have its parent's `urn` first.
 */
function viewForDependants(subject: Subject, extraSecrets: string[]): CloudflareUser {
  const { name, resource, read } = subject;
  // Made on first use, so that only a program that needs an account is guarded.
  let guarded: pulumi.Output<unknown> | undefined;
  let accepted: Accepted | undefined;
  const accept = (): Accepted => (accepted ??= acceptAccount(subject));

  // An up waits for the verdict, or a refused one would store the stranger in the record and in
  // stack outputs. A preview stores nothing, and shows the policies' violations first.
  const isStored = !pulumi.runtime.isDryRun() && !isMocked();
  const mayBeStored = read.userId.apply(() =>
    guarded && isStored ? accept().apply(() => true) : pulumi.output(true),
  );
  const record = new IdentityRecord(name, read, mayBeStored, extraSecrets, resource);

  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- these stay private
  const { userId, accountId, accountIdError, provenance, ...fields } = read;
  const view = Object.create(resource) as CloudflareUser;
  for (const [key, output] of Object.entries({ ...fields, id: userId, urn: resource.urn })) {
    Object.defineProperty(view, key, {
      value: record.passed.apply(() => output),
      enumerable: true,
    });
  }
  warnIfNotFound(resource, read, () => guarded !== undefined);
  // In a transform, an inline program has lost the context in which Pulumi finds its engine.
  const guard = AsyncResource.bind(() => record.passed.apply(() => pinAccount(subject, accept())));
  return Object.defineProperty(view, "accountId", { get: () => (guarded ??= guard()) });
}
