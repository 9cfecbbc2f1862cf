import { awaitValue } from "../../engine/outputValue";
import { inRun } from "../../engine/run";
import { failRun } from "../../failRun";
import type { RegisteredUser } from "../../registeredUser";
import { explainAddedAccount, explainNoAccount, explainWrongAccount } from "./messages";
import { decide } from "./verdict";

/** Returns only if the `CloudflareUser` may give out the account that it chose. */
export async function checkAccount(user: RegisteredUser): Promise<void> {
  const { outputs, settings } = user;
  const accountId = await awaitValue(outputs.accountId);
  const whyNone = await awaitValue(outputs.accountIdError);
  const given = await awaitValue(settings);
  const provenance = await awaitValue(outputs.provenance);
  const state = await user.state;
  if (!accountId && whyNone)
    return failRun(user, provenance ? explainNoAccount(state, whyNone, provenance) : whyNone);
  // There is nothing to check under mocks, or while a setting is unknown.
  if (!accountId || !given || !provenance) return;
  const verdict = decide(state, accountId, given.args, provenance);
  if (verdict === "refuse") return failRun(user, explainWrongAccount(state, accountId, provenance));
  if (verdict === "add account")
    inRun.warn(explainAddedAccount(state, accountId, provenance), user.resource);
}
