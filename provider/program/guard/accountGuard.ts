// The account guard: gives out `accountId` only where the verdict allows it, and then pins it.

import * as pulumi from "@pulumi/pulumi";
import type { PinInputs, ReadSettings } from "../../shared/protocol";
import { PIN_TYPE, providerCode } from "../../shared/stateFormat";
import { failRun } from "../failRun";
import { explainChange, explainPartialMove, explainRefusal } from "./messages";
import { describeChoice } from "./intent";
import { isMocked } from "../mocks";
import { awaitValue, type Outputs, type ReadOutputs } from "../outputs";
import { decide, movedFrom, type Footprint, type Verdict } from "./verdict";
import { warnIfStuck } from "../warnings";

/** A `CloudflareUser` as its children and its guard see it. */
export interface Subject {
  name: string;
  resource: pulumi.Resource;
  read: ReadOutputs;
  settings: pulumi.Output<ReadSettings>;
  footprint: Promise<Footprint>;
  /** The outputs that the program has asked to be secret. */
  extraSecrets: string[];
}

/** The verdict on a run that goes on. Null under mocks, and where the run has failed already. */
export type Accepted = pulumi.Output<Verdict | null>;

/** The verdict, as an output that fails the run where no account was chosen or it is refused. */
export function acceptAccount(subject: Subject): Accepted {
  const { read, settings, footprint } = subject;
  const verdict = read.accountId.apply(async (id) => {
    const [given, provenance] = [await awaitValue(settings), await awaitValue(read.provenance)];
    if (!id || !given || !provenance) return null;
    return decide(await footprint, describeChoice(id, given, provenance));
  });
  return unlessRefused(subject, verdict, async (known) => {
    if (known?.action === "refuse") return explainRefusal(known);
    return (await awaitValue(read.accountId)) ? undefined : awaitValue(read.accountIdError);
  });
}

/** Writes an accepted account to the pin, warns of what it changes, and gives it to dependants. */
export function pinAccount(subject: Subject, accepted: Accepted): pulumi.Output<string | null> {
  // A user's mocks need not know of the pin.
  if (isMocked()) return accepted.apply(() => subject.read.accountId);
  const pin = new AccountPin(subject, accepted);

  return unlessRefused(subject, accepted, async (verdict) => {
    if (!verdict) return undefined;
    // Only these two cases wait for the pin. They do not depend on it, or --target would need it too.
    if (verdict.action === "move" || verdict.footprint.outcome !== "read") {
      // A new pin that --target skips in an update has no id, but echoes its inputs as outputs.
      const exists = pulumi.runtime.isDryRun() || (await awaitValue(pin.id));
      const reason = checkPin(verdict, exists ? await awaitValue(pin.pinnedAccountId) : undefined);
      if (reason) return reason;
    }
    if (verdict.action !== "go on") void pulumi.log.warn(explainChange(verdict), subject.resource);
    return undefined;
  }).apply((verdict) => verdict?.chosen.id ?? null);
}

/** Records which account belongs to which `CloudflareUser`, since the resources' ids do not say. */
class AccountPin extends pulumi.CustomResource {
  declare readonly pinnedAccountId: pulumi.Output<string | null | undefined>;

  constructor({ name, resource: parent }: Subject, accepted: Accepted) {
    const inputs: Outputs<Required<PinInputs>> = {
      pinnedAccountId: accepted.apply((verdict) => verdict?.chosen.id ?? null),
      movedFrom: accepted.apply((verdict) => verdict && movedFrom(verdict)),
      // Without the state the verdict is blind, so the pin keeps its account unless an id is named.
      mayMove: pulumi
        .unsecret(accepted)
        .apply((it) => it && (it.footprint.outcome === "read" || it.chosen.isNamedById)),
    };
    const props = { ...inputs, __provider: providerCode("createPinProvider") };
    // Retained, so that Pulumi can drop it after this package has been uninstalled.
    super(PIN_TYPE, name, props, { parent, protect: false, retainOnDelete: true });
    warnIfStuck(this, "pin", accepted, parent);
  }
}

// The reason to refuse, if the engine has not written the chosen account to the pin.
function checkPin(verdict: Verdict, pinned: string | null | undefined): string | undefined {
  if (pinned === verdict.chosen.id) return undefined;
  // Resources that moved without their pin could be moved back by the environment alone.
  if (verdict.action === "move") return explainPartialMove(verdict);
  if (!pinned) return undefined;
  const byPin = decide(
    { ...verdict.footprint, pin: { accountId: pinned, movedFrom: [] } },
    verdict.chosen,
  );
  return byPin.action === "move" ? explainPartialMove(byPin) : explainRefusal(byPin);
}

function unlessRefused(
  { name, resource }: Subject,
  verdict: Accepted,
  reasonToRefuse: (known: Verdict | null) => Promise<string | null | undefined>,
): Accepted {
  return verdict
    .apply(reasonToRefuse)
    .apply((reason) => (reason ? failRun(name, reason, resource) : verdict));
}
