import { describeChoice } from "../../provider/program/guard/intent";
import { explainRefusal, explainRefusedChange } from "../../provider/program/guard/messages";
import { decideChange } from "../../provider/program/guard/change";
import { decide, expectedAccounts } from "../../provider/program/guard/verdict";
import { createProvider } from "../../provider/runtime";
import { A } from "./cloudflare";

/**
 * The provider's read and the guard's verdicts, without an engine, for a stack with one resource in
 * account A that takes `accountId`. Gives the account that it ends in, or what stops the run.
 */
export async function pretendRun({ args, config, isPinned, isLocked }) {
  const state = {
    outcome: "read",
    inUse: new Map([[A, 1]]),
    pin: isPinned ? { accountId: A, movedFrom: [] } : undefined,
    otherPins: [],
  };
  const settings = {
    args,
    config,
    expectedAccounts: expectedAccounts(state, "account" in args),
  };
  const { accountId, accountIdError, provenance } = await createProvider()
    .read("user", { settings })
    .then(
      ({ props }) => props,
      ({ message }) => ({ accountIdError: message }),
    );
  if (!accountId) return { refusal: accountIdError };

  const verdict = decide(state, describeChoice(accountId, settings, provenance), isLocked);
  if (verdict.action === "refuse") return { refusal: explainRefusal(verdict) };
  if (accountId === A) return { accountId };
  const change = { type: "cloudflare:Bucket", name: "assets", stored: A, from: A, to: accountId };
  return decideChange(change, verdict, isLocked) === "refuse"
    ? { refusal: explainRefusedChange(change, verdict, { names: {}, isLocked }) }
    : { accountId };
}
