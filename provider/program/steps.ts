// The steps that lie between a `CloudflareUser`'s read and its dependants. The top of resource.ts
// numbers them.

import * as pulumi from "@pulumi/pulumi";
import { isMocked } from "./engine/environment";
import { withoutFrames } from "./engine/frames";
import { awaitValue } from "./engine/outputValue";
import { inRun } from "./engine/run";
import { failRun, failUpdate } from "./failRun";
import { checkAccount } from "./guard/accountCheck/check";
import { pinAccount } from "./guard/accountCheck/pin";
import { requireState } from "./guard/resourceCheck/check";
import { IdentityRecord } from "./identityRecord";
import { checkInheritedProvider } from "./inheritedProvider";
import type { Outputs } from "./outputs";
import type { RegisteredUser } from "./registeredUser";
import { warnIfNotFound } from "./warnings";

const UNREAD_USER =
  "This CloudflareUser could not be read, so the run ends here, before anything that waits for it is changed or deleted. Another error of this run has the cause and the fix.";

/** Takes the steps, and gives outputs that wait for them. To read `accountId` adds steps 3 and 5. */
export function takeSteps(user: RegisteredUser): Outputs<Record<string, unknown>> {
  let accountId: pulumi.Output<unknown> | undefined;
  let accountCheck: Promise<void> | undefined;
  const checkOnce = (): Promise<void> => (accountCheck ??= checkAccount(user));

  // An update checks the account first, so that it does not store a user whom it then refuses. If
  // the program takes accountId only later, as in an apply, the record cannot wait for that.
  const mayRecord = requireRead(user).then(() =>
    accountId && isUpdate() ? checkOnce() : undefined,
  );
  const { passed } = withoutFrames(() => new IdentityRecord(user, inRun.after(mayRecord)));
  warnIfNotFound(user, () => accountId !== undefined);

  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- these stay private
  const { userId, accountId: chosen, accountIdError, provenance, ...fields } = user.outputs;
  const waiting = Object.entries<pulumi.Output<unknown>>({ ...fields, id: userId }).map(
    ([name, output]) => [name, passed.apply(() => unknownUnlessRead(user, output))] as const,
  );
  return {
    ...Object.fromEntries(waiting),
    urn: passed.apply(() => user.resource.urn),
    get accountId() {
      return (accountId ??= passed
        .apply(() => inRun.after(checkAndPin(user, checkOnce())))
        .apply(() => unknownUnlessRead(user, chosen)));
    },
  };
}

// Returns only if steps 1 and 2 have read the state, and the user who deploys.
async function requireRead(user: RegisteredUser): Promise<void> {
  await requireState(user);
  await awaitValue(user.resource.urn);
  await checkInheritedProvider(user);
  if (!isUpdate()) return;
  // Under --continue-on-error an unread user skips each apply, and Pulumi deletes what they make.
  // An unknown setting need not be a failure: a refresh makes no resource for it to come from.
  if (!(await awaitValue(user.settings))) await failUpdate(user, UNREAD_USER);
  else if (!(await awaitValue(user.outputs.provenance))) await failRun(user, UNREAD_USER);
}

async function checkAndPin(user: RegisteredUser, accountCheck: Promise<void>): Promise<void> {
  await inRun.after(accountCheck);
  // A user's mocks need not know of the pin.
  if (!isMocked()) await pinAccount(user);
}

// While a setting is unknown, so is each output. Pulumi sees to that only in a preview.
function unknownUnlessRead(
  { settings }: RegisteredUser,
  output: pulumi.Output<unknown>,
): pulumi.Output<unknown> {
  return output.apply(async (value) =>
    isUpdate() && !(await awaitValue(settings)) ? pulumi.unknown : value,
  );
}

function isUpdate(): boolean {
  return !pulumi.runtime.isDryRun() && !isMocked();
}
