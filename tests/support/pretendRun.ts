import { judge } from "../../provider/program/guard/accountCheck/check";
import { expectedAccounts } from "../../provider/program/guard/accountCheck/verdict";
import { createProvider } from "../../provider/runtime";

/**
 * The provider's read and the account check, without an engine, for a stack with this
 * state. Gives the account that `accountId` has, the guard's refusal or the read's failure.
 */
export async function pretendRun({ args, config, state }) {
  const settings = { args, config, expectedAccounts: expectedAccounts(state) };
  const { props, failure } = await createProvider()
    .read("user", { settings })
    .catch(({ message }) => ({ failure: message }));
  if (failure) return { failure };
  const { refusal } = judge(state, props, args);
  return refusal ? { refusal } : { accountId: props.accountId };
}
