import { AsyncResource } from "node:async_hooks";
import * as pulumi from "@pulumi/pulumi";
import { isMocked } from "./engine/environment";
import { awaitValue } from "./engine/outputValue";
import { inRun } from "./engine/run";
import { failRun, failUpdate } from "./failRun";
import { judgeAccount } from "./guard/accountGuard";
import { pinAccount } from "./guard/pin";
import { requireState } from "./guard/resourceCheck";
import { IdentityRecord } from "./identityRecord";
import { checkInheritedProvider } from "./inheritedProvider";
import { type Outputs } from "./outputs";
import type { RegisteredUser } from "./registeredUser";
import { plainOutput, requireOutput } from "./requireOutput";
import { warnIfNotFound } from "./warnings";

const UNREAD_USER =
  "This CloudflareUser could not be read, so the run ends here, before anything that waits for it is changed or deleted. Another error of this run has the cause and the fix.";

/** What the constructor returns in place of the resource. The top of resource.ts says why. */
export function viewForDependants<Resource>(
  user: RegisteredUser & { resource: Resource },
): Resource {
  const outputs = checkedOutputs(user);
  // Unbound, a use inside a transform of an inline program would not find Pulumi's engine.
  const plain = AsyncResource.bind((name: string) => plainOutput(user, outputs, name));
  const required = AsyncResource.bind((name: unknown) => requireOutput(user, outputs, name));

  const view = Object.create(user.resource) as Resource;
  for (const name of Object.keys(outputs)) {
    // An output can end the run, so it is made only when the program takes it.
    let output: unknown;
    // Exporting the whole resource must not demand an account.
    Object.defineProperty(view, name, {
      get: () => (output ??= plain(name)),
      enumerable: name !== "accountId",
    });
  }
  return Object.defineProperty(view, "requireOutput", { value: required, writable: true });
}

// Steps 3 to 5, and the outputs that wait for them.
//
// When the verdict comes depends on whether the program has taken `accountId` by the time that the
// read ends. Usually it has, and an update then judges the account before it stores the identity
// record. Where the program takes it later, as in an apply, the record is stored first. The verdict
// then comes with that use, and still before any resource gets the id.
function checkedOutputs(user: RegisteredUser): Outputs<Record<string, unknown>> {
  const { resource, read, settings } = user;
  const isUpdate = !pulumi.runtime.isDryRun() && !isMocked();
  // Set when the program first takes it, so that only a program that needs an account is guarded.
  let accountId: pulumi.Output<unknown> | undefined;
  let verdict: Promise<void> | undefined;
  const awaitVerdict = (): Promise<void> => (verdict ??= judgeAccount(user));

  async function beforeRecord(): Promise<void> {
    await requireState(user);
    await awaitValue(resource.urn);
    await checkInheritedProvider(user);
    // A preview stores nothing, and shows the policies' violations first.
    if (!isUpdate) return;
    // Under --continue-on-error an unread user skips each apply, and Pulumi deletes what they make.
    // An unknown setting need not be a failure: a refresh makes no resource for it to come from.
    if (!(await awaitValue(settings))) await failUpdate(user, UNREAD_USER);
    else if (!(await awaitValue(read.provenance))) await failRun(user, UNREAD_USER);
    // A refused update must not store the wrong user in the record or in stack outputs.
    if (accountId) await awaitVerdict();
  }
  const record = new IdentityRecord(user, inRun.after(beforeRecord()));

  async function beforeAccountId(): Promise<void> {
    await inRun.after(awaitVerdict());
    // A user's mocks need not know of the pin.
    if (!isMocked()) await pinAccount(user);
  }
  // While a setting is unknown, so is each output. Pulumi sees to that only in a preview.
  const onceRead = async (value: unknown): Promise<unknown> =>
    isUpdate && !(await awaitValue(settings)) ? pulumi.unknown : value;

  warnIfNotFound(user, () => accountId !== undefined);
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- these stay private
  const { userId, accountId: unguarded, accountIdError, provenance, ...fields } = read;
  const waiting = Object.entries<pulumi.Output<unknown>>({ ...fields, id: userId }).map(
    ([name, output]) => [name, record.passed.apply(() => output.apply(onceRead))] as const,
  );
  return {
    ...Object.fromEntries(waiting),
    urn: record.passed.apply(() => resource.urn),
    get accountId() {
      return (accountId ??= record.passed
        .apply(() => inRun.after(beforeAccountId()))
        .apply(() => unguarded.apply(onceRead)));
    },
  };
}
