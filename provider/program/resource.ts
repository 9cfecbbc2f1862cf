// In each run, a CloudflareUser goes through these steps, in this order.
//
// 1. The state: the program reads which accounts the stack is in (readState).
// 2. The read: the provider host asks Cloudflare for the user, and chooses an account (requireRead).
// 3. The account check: the guard accepts that account, or ends the run (checkAccount).
// 4. The identity record: the policies pass the user, or end the run (IdentityRecord).
// 5. The pin: the guard starts to record the account (pinAccount).
// 6. The dependants: they get the outputs, and the guard's resource check refuses any that would
//    change its account (checkResource).
//
// Steps 3 and 5 happen only if the program uses `accountId`. A preview swaps steps 3 and 4, to show
// the policies' violations first. steps.ts puts them together.
//
// The constructor returns a view of the resource, and not the resource itself. Pulumi resolves a
// resource's outputs after step 2, so `up --skip-preview` would change the dependants before the
// policies have answered. The view's outputs wait for the later steps. That includes `urn`, for the
// sake of `{ dependsOn: me }` and `{ parent: me }`. The resource's own `urn` cannot wait, since the
// identity record needs it for its parent.

import * as pulumi from "@pulumi/pulumi";
import { assertArguments } from "../cloudflare/settings/resolve";
import type {
  GetCloudflareUserArgs,
  GetCloudflareUserResult,
  OptionalField,
} from "../cloudflare/types";
import { providerCode, USER_TYPE } from "../shared/stateFormat";
import { isMocked } from "./engine/environment";
import { hideFrames, withoutSdkFrames } from "./engine/frames";
import { awaitValue } from "./engine/outputValue";
import { inRun } from "./engine/run";
import { startResourceCheck } from "./guard/resourceCheck/check";
import { withNamedAccount } from "./mocks";
import { assertLockAccounts, assertOptions, missingProvider } from "./options";
import { BLANK_OUTPUTS, readOutputs, SECRET_OUTPUTS, type Outputs } from "./outputs";
import type { RequiredOutputs } from "./requireOutput";
import { readSettings } from "./settings";
import { stateForUser, type AccountsAndPins } from "./state/accounts";
import { readState } from "./state/read";
import { viewForDependants } from "./view";

/** The arguments of a {@link CloudflareUser}. Each but `lockAccounts` may be another resource's output. */
export type CloudflareUserArgs = {
  [K in keyof GetCloudflareUserArgs]: pulumi.Input<GetCloudflareUserArgs[K]>;
} & {
  /**
   * Whether to refuse a run in which a resource would leave its account, wherever its id comes
   * from. The default is true for the first `CloudflareUser` of a run, and the others follow
   * that one. Under false no resource is checked, but `accountId` still keeps to its account.
   */
  lockAccounts?: boolean;
};

type Fields = Omit<RequiredOutputs, "id" | "accountId" | OptionalField> &
  Pick<GetCloudflareUserResult, OptionalField>;

// Merged into the class, so that each field is declared and documented once, in types.ts.
/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging */
export interface CloudflareUser extends Outputs<Fields> {
  /** The user's id, not an account's. Under an account's token, reading it ends the run. */
  readonly id: pulumi.Output<string>;
  /**
   * The chosen account's id. Where none could be chosen, or the stack's state shows that it is in
   * another, using it fails the run and says why.
   */
  readonly accountId: pulumi.Output<string>;
  /**
   * The output of this name, without null. That matters for a personal field other than `email`,
   * which is null where the user has not filled it in. The run then ends, before anything that waits
   * for it is changed or deleted. Secrets stay secret, and no further request is sent.
   *
   * @example
   * const country = me.requireOutput("country");
   */
  requireOutput<Name extends keyof RequiredOutputs>(
    name: Name,
  ): pulumi.Output<RequiredOutputs[Name]>;
}

/**
 * The Cloudflare user or account behind a credential, read on every preview, up and refresh. It
 * never writes to Cloudflare. Personal fields are always secrets.
 *
 * An output that describes the user is what Cloudflare said. If the program reads one that
 * Cloudflare left out, or the credential is an account's token and so has no user, the run ends.
 *
 * @example
 * const me = new CloudflareUser("me");
 * new cloudflare.WorkersKvNamespace("cache", { accountId: me.accountId, title: "cache" });
 */
export class CloudflareUser extends pulumi.CustomResource {
  constructor(
    name: string,
    args: CloudflareUserArgs = {},
    opts: pulumi.CustomResourceOptions = {},
  ) {
    assertArguments(args, "lockAccounts");
    const { lockAccounts, ...readArgs } = args;
    assertLockAccounts(lockAccounts);
    assertOptions(opts);
    const state = readStateForUser(name, opts.parent);
    const settings = readSettings(readArgs, state);
    const extraSecrets = opts.additionalSecretOutputs ?? [];
    const [id, resolveId] = pulumi.deferredOutput<string>();
    const props = { ...BLANK_OUTPUTS, settings, __provider: providerCode("createProvider") };
    const additionalSecretOutputs = [...SECRET_OUTPUTS, ...extraSecrets];
    const showFrames = hideFrames();
    try {
      // An id makes Pulumi read the resource on every run, where it would create it once.
      super(USER_TYPE, name, props, { ...opts, id, additionalSecretOutputs });
    } catch (error) {
      throw withoutSdkFrames(error);
    } finally {
      showFrames();
    }
    // A transformation can give the provider, so only now is it known.
    const noProvider = missingProvider(this);
    resolveId(idForRead(settings, opts, noProvider));
    if (noProvider) throw noProvider;
    const given = readOutputs(this, extraSecrets);
    const outputs = isMocked() ? withNamedAccount(given, settings) : given;
    const user = { name, resource: this, outputs, settings, state, extraSecrets };
    if (!isMocked()) startResourceCheck(user, lockAccounts);
    return viewForDependants(user);
  }
}

function idForRead(
  settings: pulumi.Output<unknown>,
  { dependsOn }: pulumi.ResourceOptions,
  error?: Error,
): pulumi.Output<string> {
  // Otherwise Pulumi would still send the read, and take most of a minute to report its failure.
  if (error) return pulumi.output(Promise.reject<string>(error));
  // Unknown while any setting is, or a preview would drop that setting and read as someone else.
  const id = pulumi.unsecret(settings.apply(() => "user"));
  // Pulumi sends the read as soon as it has the id, so that comes last.
  const isReady = Promise.all([awaitValue(id), awaitValue(pulumi.output(dependsOn))]);
  return pulumi.output(inRun.after(isReady).then(() => id));
}

async function readStateForUser(name: string, parent?: pulumi.Resource): Promise<AccountsAndPins> {
  const stack = await readState();
  return stateForUser(stack, parent && (await awaitValue(parent.urn)), name);
}
