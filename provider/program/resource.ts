import { AsyncResource } from "node:async_hooks";
import * as pulumi from "@pulumi/pulumi";
import { assertArguments } from "../cloudflare/settings/resolve";
import type { GetCloudflareUserArgs, GetCloudflareUserResult } from "../cloudflare/types";
import { providerCode, USER_TYPE } from "../shared/stateFormat";
import { acceptAccount, pinAccount, type Accepted, type Subject } from "./guard/accountGuard";
import { IdentityRecord } from "./identityRecord";
import { isMocked, withNamedAccount } from "./mocks";
import { assertOptions, missingProvider } from "./options";
import { awaitValue, BLANK_OUTPUTS, readOutputs, SECRET_OUTPUTS, type Outputs } from "./outputs";
import { readSettings } from "./settings";
import { footprintOf } from "./state/accounts";
import { readState } from "./state/read";
import { expectedAccounts, type Footprint } from "./guard/verdict";
import { warnIfNotFound, warnOfOptions } from "./warnings";

/** The settings of a {@link CloudflareUser}. Each may be another resource's output. */
export type CloudflareUserArgs = {
  [K in keyof GetCloudflareUserArgs]: pulumi.Input<GetCloudflareUserArgs[K]>;
};

type Fields = Omit<GetCloudflareUserResult, "id" | "accountId" | "accountIdError">;

// Merged into the class, so that each field is declared and documented once, in types.ts.
/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging */
export interface CloudflareUser extends Outputs<Fields> {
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
    const footprint = readFootprint(name, opts.parent);
    const settings = readSettings(args, footprint.then(expectedAccounts));
    const extraSecrets = opts.additionalSecretOutputs ?? [];
    // An id makes Pulumi read the resource on every run, where it would create it once. The id is
    // unknown while any setting is, or a preview would drop that setting and read as someone else.
    const id = pulumi.output(undefined).apply(() => {
      // Pulumi would send the read all the same, and take most of a minute to report its failure.
      if (noProvider) throw noProvider;
      return pulumi.unsecret(settings.apply(() => "user"));
    });
    const props = { ...BLANK_OUTPUTS, settings, __provider: providerCode("createProvider") };
    const additionalSecretOutputs = [...SECRET_OUTPUTS, ...extraSecrets];
    super(USER_TYPE, name, props, { ...opts, id, additionalSecretOutputs });
    const noProvider = missingProvider(this);
    if (noProvider) throw noProvider;
    warnOfOptions(this, args, opts);
    const outputs = readOutputs(this, extraSecrets);
    const read = isMocked() ? withNamedAccount(outputs, settings) : outputs;
    return viewForDependants({ name, resource: this, read, settings, footprint, extraSecrets });
  }
}

async function readFootprint(name: string, parent?: pulumi.Resource): Promise<Footprint> {
  const state = await readState();
  return footprintOf(state, parent && (await awaitValue(parent.urn)), name);
}

/**
 * The resource as its dependants see it: every output waits until the policies have passed the
 * identity record, or `up --skip-preview` would change dependants first. `urn` waits too, which covers
 * `dependsOn` and `parent`. That takes a second object, since the record needs the real `urn` itself.
 */
function viewForDependants(subject: Subject): CloudflareUser {
  const { resource, read } = subject;
  // Made on first use, so that only a program that needs an account is guarded.
  let guarded: pulumi.Output<unknown> | undefined;
  let accepted: Accepted | undefined;
  const accept = (): Accepted => (accepted ??= acceptAccount(subject));

  // An up waits for the verdict, or a refused one would store the stranger in the record and in
  // stack outputs. A preview stores nothing, and shows the policies' violations first.
  const isStored = !pulumi.runtime.isDryRun() && !isMocked();
  const ready = read.userId.apply((): unknown => guarded && isStored && accept().apply(Boolean));
  const record = new IdentityRecord(subject, ready);

  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- these stay private
  const { userId, accountId, accountIdError, provenance, ...fields } = read;
  const view = Object.create(resource) as CloudflareUser;
  for (const [key, output] of Object.entries({ ...fields, id: userId, urn: resource.urn })) {
    const value = record.passed.apply(() => output);
    Object.defineProperty(view, key, { value, enumerable: true });
  }
  warnIfNotFound(resource, read, () => guarded !== undefined);
  // Unbound, a first use inside a transform of an inline program would not find Pulumi's engine.
  const guard = AsyncResource.bind(() => record.passed.apply(() => pinAccount(subject, accept())));
  return Object.defineProperty(view, "accountId", { get: () => (guarded ??= guard()) });
}
