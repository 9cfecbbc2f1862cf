// The pin records which account belongs to which `CloudflareUser`, since the state does not say
// where a resource got its id from.

import * as pulumi from "@pulumi/pulumi";
import type { PinInputs } from "../../../shared/protocol";
import { PIN_TYPE, providerCode } from "../../../shared/stateFormat";
import { withoutFrames } from "../../engine/frames";
import { awaitValue } from "../../engine/outputValue";
import { failRun } from "../../failRun";
import type { Outputs } from "../../outputs";
import type { RegisteredUser } from "../../registeredUser";
import type { AccountsAndPins } from "../../state/accounts";
import { watchChild } from "../../warnings";
import { explainOtherPin } from "./messages";
import { awaitLastCheck } from "../resourceCheck/check";

/**
 * Starts to record the accepted account. No resource depends on the pin in Pulumi's sense, or
 * --target would need the pin too.
 */
export async function pinAccount(user: RegisteredUser): Promise<void> {
  const state = await user.state;
  const pin = withoutFrames(() => new AccountPin(user, state));
  if (!state.whyUnread) return;

  // Without the state, only the pin's own answer shows where the stack is.
  const chosen = await awaitValue(user.outputs.accountId);
  const provenance = await awaitValue(user.outputs.provenance);
  const pinned = await awaitValue(pin.pinnedAccountId);
  if (!chosen || !provenance || !pinned || pinned === chosen) return;
  return failRun(user, explainOtherPin(pinned, chosen, provenance));
}

class AccountPin extends pulumi.CustomResource {
  declare readonly pinnedAccountId: pulumi.Output<string | null | undefined>;

  constructor({ name, resource: parent, outputs }: RegisteredUser, state: AccountsAndPins) {
    const pinnedAccountId = outputs.accountId.apply(async (id) => {
      // A first pin waits for the resource check. If it were stored in an update that is
      // then refused for one of them, it would hold the wrong account, and refuse the right one.
      if (id && !state.pin && !pulumi.runtime.isDryRun()) await awaitLastCheck(state, id);
      return id;
    });
    const inputs: Outputs<PinInputs> = {
      pinnedAccountId,
      mayChange: pulumi.unsecret(pinnedAccountId).apply((id) => id !== null && !state.whyUnread),
    };
    const props = { ...inputs, __provider: providerCode("createPinProvider") };
    // Retained, so that Pulumi can drop it after this package has been uninstalled.
    super(PIN_TYPE, name, props, { parent, protect: false, retainOnDelete: true });
    watchChild("pin", this, pinnedAccountId);
  }
}
