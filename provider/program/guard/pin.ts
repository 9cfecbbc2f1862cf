// The pin records which account belongs to which `CloudflareUser`, since the state does not say
// where a resource got its id from.

import * as pulumi from "@pulumi/pulumi";
import type { PinInputs } from "../../shared/protocol";
import { PIN_TYPE, providerCode } from "../../shared/stateFormat";
import { awaitValue } from "../engine/outputValue";
import { inRun } from "../engine/run";
import { failRun, letCallsArrive } from "../failRun";
import { type Outputs } from "../outputs";
import type { RegisteredUser } from "../registeredUser";
import { watchChild } from "../warnings";
import { explainOutage, explainPartialMove, explainRefusal } from "./messages";
import { afterResourcesEntering } from "./resourceCheck";
import { decide, movedFrom, needsOldPin, type Verdict } from "./verdict";

/** Registers the pin, and fails a run that must not go on with what the engine makes of it. */
export async function writePin(user: RegisteredUser, verdict: Verdict | undefined): Promise<void> {
  const pin = new AccountPin(user, verdict && inputsFor(verdict));

  // Only a move and an unread state wait for the pin. No resource depends on it in Pulumi's sense,
  // or --target would need the pin too.
  if (!verdict || (verdict.action !== "move" && verdict.state.outcome === "read")) return;
  const reason = reasonToRefuse(verdict, await pin.account());
  if (reason) await failRun(user, reason);
}

async function inputsFor(verdict: Verdict): Promise<PinInputs> {
  const { action, chosen, state, isLocked } = verdict;
  // A first pin on an account in use binds at once. If the run is then refused for a resource, it
  // would shut out the right settings. The dependants do not wait for this.
  const isFirst = !state.pin && action !== "move" && !pulumi.runtime.isDryRun();
  if (isFirst) await afterResourcesEntering(verdict);
  if (state.outcome === "read") {
    return { pinnedAccountId: chosen.id, movedFrom: movedFrom(verdict), mayMove: true };
  }
  // The verdict has not seen the pin, which then gives way only to an id.
  if (!needsOldPin(verdict))
    return { pinnedAccountId: chosen.id, mayMove: chosen.isNamedById && !isLocked };
  await letCallsArrive(inRun);
  return { pinnedAccountId: null, ifMissing: { reason: explainOutage(verdict) } };
}

function reasonToRefuse(verdict: Verdict, pinned: string | undefined): string | undefined {
  const { action, chosen, state, isLocked } = verdict;
  if (pinned === chosen.id) return undefined;
  // Resources that moved without their pin could be moved back by the environment alone.
  if (action === "move") return explainPartialMove(verdict);
  if (!pinned) return needsOldPin(verdict) ? explainOutage(verdict) : undefined;
  const byPin = decide({ ...state, pin: { accountId: pinned, movedFrom: [] } }, chosen, isLocked);
  return byPin.action === "move" ? explainPartialMove(byPin) : explainRefusal(byPin);
}

class AccountPin extends pulumi.CustomResource {
  declare private readonly pinnedAccountId: pulumi.Output<string | null | undefined>;

  constructor(user: RegisteredUser, given: Promise<PinInputs> | undefined) {
    const { name, resource: parent, read } = user;
    // Through accountId, the inputs are unknown or secret wherever that is.
    const all = read.accountId.apply(async () => given);
    const inputs: Outputs<Required<PinInputs>> = {
      pinnedAccountId: all.apply((known) => known?.pinnedAccountId ?? null),
      movedFrom: all.apply((known) => known?.movedFrom ?? null),
      mayMove: pulumi.unsecret(all).apply((known) => known?.mayMove ?? null),
      ifMissing: pulumi.unsecret(all).apply((known) => known?.ifMissing ?? null),
    };
    const props = { ...inputs, __provider: providerCode("createPinProvider") };
    // Retained, so that Pulumi can drop it after this package has been uninstalled.
    super(PIN_TYPE, name, props, { parent, protect: false, retainOnDelete: true });
    watchChild("pin", this, all);
  }

  /** The account that the pin has after this run, if there is a pin then. */
  async account(): Promise<string | undefined> {
    // A new pin that --target skips in an update has no id, but echoes its inputs as outputs.
    const exists = pulumi.runtime.isDryRun() || (await awaitValue(this.id));
    return exists ? ((await awaitValue(this.pinnedAccountId)) ?? undefined) : undefined;
  }
}
