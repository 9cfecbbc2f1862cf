// The account check: a `CloudflareUser` gives out only an account that its stack is in.

import type { ReadResult, ReadSettings } from "../../../shared/protocol";
import { awaitValue } from "../../engine/outputValue";
import { inRun } from "../../engine/run";
import { failRun } from "../../failRun";
import type { RegisteredUser } from "../../registeredUser";
import type { AccountsAndPins } from "../../state/accounts";
import { explainAddedAccount, explainNoAccount, explainWrongAccount } from "./messages";
import { decide } from "./verdict";

/** Returns only if the `CloudflareUser` may give out the account that it chose. */
export async function checkAccount(user: RegisteredUser): Promise<void> {
  const { outputs, settings } = user;
  const read = {
    accountId: await awaitValue(outputs.accountId),
    accountIdError: await awaitValue(outputs.accountIdError),
    credentialOwner: await awaitValue(outputs.credentialOwner),
    provenance: await awaitValue(outputs.provenance),
  };
  const { refusal, warning } = judge(await user.state, read, (await awaitValue(settings))?.args);
  if (refusal) return failRun(user, refusal);
  if (warning) inRun.warn(warning, user.resource);
}

/** What the check has to say of a read with these arguments. */
export function judge(
  state: AccountsAndPins,
  { accountId, accountIdError, credentialOwner, provenance }: Partial<ReadResult>,
  args: ReadSettings["args"] | undefined,
): { refusal?: string; warning?: string } {
  if (!accountId && accountIdError)
    return {
      refusal: provenance
        ? explainNoAccount(state, accountIdError, provenance, credentialOwner)
        : accountIdError,
    };
  // There is nothing to check under mocks, or while a setting is unknown.
  if (!accountId || !args || !provenance) return {};
  const verdict = decide(state, accountId, args, provenance);
  if (verdict === "refuse") return { refusal: explainWrongAccount(state, accountId, provenance) };
  return verdict === "go on" ? {} : { warning: explainAddedAccount(state, accountId, provenance) };
}
