// The account guard: acts on the verdict. Neither function returns in a run that it refuses.

import { awaitValue } from "../engine/outputValue";
import { inRun } from "../engine/run";
import { failRun } from "../failRun";
import type { RegisteredUser } from "../registeredUser";
import { describeChoice } from "./intent";
import { explainRefusal, explainWarning } from "./messages";
import { writePin } from "./pin";
import { checkResourcesEntering, isRunLocked } from "./resourceCheck";
import { decide, type Verdict } from "./verdict";

/** The verdict on the chosen account. There is none under mocks, or while a setting is unknown. */
export async function acceptAccount(user: RegisteredUser): Promise<Verdict | undefined> {
  const { read, settings, state } = user;
  const id = await awaitValue(read.accountId);
  const whyNone = await awaitValue(read.accountIdError);
  if (!id && whyNone) return failRun(user, whyNone);

  const given = await awaitValue(settings);
  const provenance = await awaitValue(read.provenance);
  if (!id || !given || !provenance) return undefined;
  const verdict = decide(await state, describeChoice(id, given, provenance), isRunLocked());
  return verdict.action === "refuse" ? failRun(user, explainRefusal(verdict)) : verdict;
}

/** Does what must come between an accepted account and its first use. */
export async function prepareAccount(
  user: RegisteredUser,
  verdict: Verdict | undefined,
): Promise<void> {
  if (verdict) await checkResourcesEntering(user, verdict);
  await writePin(user, verdict);
  if (verdict && verdict.action !== "go on") {
    inRun.warn(explainWarning(verdict), user.resource);
  }
}
