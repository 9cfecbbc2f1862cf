import {
  explainNoAccount,
  explainWrongAccount,
} from "../../provider/program/guard/accountCheck/messages";
import { decide, expectedAccounts } from "../../provider/program/guard/accountCheck/verdict";
import { createProvider } from "../../provider/runtime";

/**
 * The provider's read and the guard's verdict, without an engine, for a stack with this
 * state. Gives the account that `accountId` has, the guard's refusal or the read's failure.
 */
export async function pretendRun({ args, config, state }) {
  const settings = { args, config, expectedAccounts: expectedAccounts(state) };
  const { accountId, accountIdError, provenance } = await createProvider()
    .read("user", { settings })
    .then(
      ({ props }) => props,
      ({ message }) => ({ accountIdError: message }),
    );
  if (!provenance) return { failure: accountIdError };
  if (!accountId) return { refusal: explainNoAccount(state, accountIdError, provenance) };
  return decide(state, accountId, args, provenance) === "refuse"
    ? { refusal: explainWrongAccount(state, accountId, provenance) }
    : { accountId };
}
