import { explainWrongAccount } from "../../provider/program/guard/messages";
import { decide, expectedAccounts } from "../../provider/program/guard/verdict";
import { createProvider } from "../../provider/runtime";
import { A } from "./cloudflare";
import { stateWith } from "./state";

/**
 * The provider's read and the guard's verdict, without an engine, for a stack with one resource in
 * account A. Gives the account that `accountId` has, or what stops the run.
 */
export async function pretendRun({ args, config, isPinned }) {
  const state = stateWith({ inUse: [A], pin: isPinned ? A : undefined });
  const settings = { args, config, expectedAccounts: expectedAccounts(state) };
  const { accountId, accountIdError, provenance } = await createProvider()
    .read("user", { settings })
    .then(
      ({ props }) => props,
      ({ message }) => ({ accountIdError: message }),
    );
  if (!accountId) return { refusal: accountIdError };
  return decide(state, accountId, args, provenance) === "refuse"
    ? { refusal: explainWrongAccount(state, accountId, provenance) }
    : { accountId };
}
