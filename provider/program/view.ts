import { AsyncResource } from "node:async_hooks";
import * as pulumi from "@pulumi/pulumi";
import { failRun, failUpdate } from "./failRun";
import { acceptAccount, prepareAccount } from "./guard/accountGuard";
import type { Verdict } from "./guard/verdict";
import { IdentityRecord } from "./identityRecord";
import { keepAlive } from "./keepAlive";
import { isMocked } from "./mocks";
import { awaitValue } from "./outputs";
import type { RegisteredUser } from "./registeredUser";
import { requireOutput } from "./requireOutput";
import type { CloudflareUser } from "./resource";
import { warnIfNotFound } from "./warnings";

const UNREAD_USER =
  "This CloudflareUser could not be read, so the run ends here, before anything that waits for it is changed or deleted. Another error of this run has the cause and the fix.";

/** Steps 3 to 6 of those at the top of resource.ts. */
export function viewForDependants(user: RegisteredUser): CloudflareUser {
  const { resource, read, settings } = user;
  const isUpdate = !pulumi.runtime.isDryRun() && !isMocked();
  // Set when the program first uses it, so that only a program that needs an account is guarded.
  let accountId: pulumi.Output<unknown> | undefined;
  let verdict: Promise<Verdict | undefined> | undefined;
  const awaitVerdict = (): Promise<Verdict | undefined> => (verdict ??= acceptAccount(user));

  async function beforeRecord(): Promise<void> {
    // A preview stores nothing, and shows the policies' violations first.
    if (!isUpdate) return;
    // Under --continue-on-error an unread user skips each apply, and Pulumi deletes what they make.
    // An unknown setting need not be a failure: a refresh makes no resource for it to come from.
    if (!(await awaitValue(settings))) await failUpdate(user, UNREAD_USER);
    else if (!(await awaitValue(read.provenance))) await failRun(user, UNREAD_USER);
    // A refused update must not store the wrong user in the record or in stack outputs.
    if (accountId) await awaitVerdict();
  }
  const record = new IdentityRecord(user, beforeRecord());

  async function beforeAccountId(): Promise<void> {
    const accepted = await awaitVerdict();
    // A user's mocks need not know of the pin.
    if (!isMocked()) await prepareAccount(user, accepted);
  }
  // While a setting is unknown, so is each output. Pulumi sees to that only in a preview.
  const onceRead = async (value: unknown): Promise<unknown> =>
    isUpdate && !(await awaitValue(settings)) ? pulumi.unknown : value;
  const guardAccountId = (): pulumi.Output<unknown> =>
    record.passed
      .apply(() => keepAlive(beforeAccountId()))
      .apply(() => read.accountId.apply(onceRead));

  const view = Object.create(resource) as CloudflareUser;
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- these stay private
  const { userId, accountId: unguarded, accountIdError, provenance, ...fields } = read;
  const outputs = { ...fields, id: userId, urn: resource.urn };
  for (const [key, output] of Object.entries<pulumi.Output<unknown>>(outputs)) {
    const value = record.passed.apply(() => (key === "urn" ? output : output.apply(onceRead)));
    Object.defineProperty(view, key, { value, enumerable: true });
  }
  warnIfNotFound(resource, read, () => accountId !== undefined);
  // Unbound, a use inside a transform of an inline program would not find Pulumi's engine.
  const required = AsyncResource.bind((name: unknown) => requireOutput(user, view, name));
  return Object.defineProperties(view, {
    accountId: { get: AsyncResource.bind(() => (accountId ??= guardAccountId())) },
    requireOutput: { value: required, writable: true },
  });
}
