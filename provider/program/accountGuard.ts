// The account guard: gives out `accountId` only where the verdict allows it, and then pins it.

import * as pulumi from "@pulumi/pulumi";
import { PIN_TYPE, providerSource } from "../shared/stateFormat";
import {
  explainGain,
  explainMove,
  explainPartialMove,
  explainRefusal,
  type Case,
} from "./guardMessages";
import { describeChoice, variableHolding } from "./intent";
import type { PinInputs, ReadSettings } from "../shared/messages";
import { isMocked } from "./mocks";
import { awaitValue, type Outputs, type ReadOutputs } from "./outputs";
import { refuse } from "./failRun";
import { decide, nextPin, type Footprint } from "./verdict";
import { warnIfStuck } from "./warnings";

/** The `CloudflareUser` that is guarded. */
export interface Subject {
  name: string;
  resource: pulumi.Resource;
  read: ReadOutputs;
  settings: pulumi.Output<ReadSettings>;
  /** Undefined under mocks, and where the state cannot be read. */
  footprint: Promise<Footprint | undefined>;
}

/** The verdict on a run that goes on. Null under mocks, and where the run has failed already. */
export type Accepted = pulumi.Output<Case | null>;

/** The verdict, as an output that fails the run where no account was chosen or it is refused. */
export function acceptAccount(subject: Subject): Accepted {
  const { accountId, accountIdError } = subject.read;
  const found = unlessRefused(subject, accountId, (id) =>
    id === null ? awaitValue(accountIdError) : undefined,
  ).apply((id) => caseOf(subject, id));
  return unlessRefused(subject, found, (it) =>
    it?.action === "refuse" ? explainRefusal(it) : undefined,
  );
}

/** Writes an accepted account to the pin, warns of what it changes, and gives it to dependants. */
export function pinAccount(subject: Subject, accepted: Accepted): pulumi.Output<string | null> {
  // A user's mocks need not know of the pin.
  if (isMocked()) return accepted.apply(() => subject.read.accountId);
  const pin = new AccountPin(subject, accepted);
  // The pin is awaited, not depended on, or --target would have to name it too.
  const pinned = (): Promise<string | null | undefined> => awaitValue(pin.pinnedAccountId);

  return unlessRefused(subject, accepted, async (given) => {
    if (!given) return undefined;
    const found = given.hasState ? given : byPinAlone(given, await pinned());
    if (found.action === "go on") return undefined;
    if (found.action === "refuse") return explainRefusal(found);
    // Resources that moved without their pin could be moved back by the environment alone.
    const isMove = found.action === "move";
    if (isMove && (await pinned()) !== found.chosen.id) return explainPartialMove(found);
    void pulumi.log.warn(isMove ? explainMove(found) : explainGain(found), subject.resource);
    return undefined;
  }).apply(idOf);
}

/** Records which account belongs to which `CloudflareUser`, since the resources' ids do not say. */
class AccountPin extends pulumi.CustomResource {
  declare readonly pinnedAccountId: pulumi.Output<string | null | undefined>;

  constructor({ name, resource: parent }: Subject, accepted: Accepted) {
    const inputs: Outputs<Required<PinInputs>> = {
      pinnedAccountId: accepted.apply(idOf),
      movedFrom: accepted.apply((it) => it && nextPin(it.footprint, it.chosen.id, it).movedFrom),
      // Without the state, the pin keeps its old account unless the new one is named by id.
      mayMove: pulumi.unsecret(
        accepted.apply((it) => it && (it.hasState || it.chosen.isNamedById)),
      ),
    };
    const props = { ...inputs, __provider: providerSource("createPinProvider") };
    // Retained, so that Pulumi can drop it after this package has been uninstalled.
    super(PIN_TYPE, name, props, { parent, protect: false, retainOnDelete: true });
    warnIfStuck(this, "account pin", accepted, parent);
  }
}

async function caseOf(subject: Subject, id: string | null): Promise<Case | null> {
  const provenance = await awaitValue(subject.read.provenance);
  const settings = await awaitValue(subject.settings);
  if (isMocked() || !id || !provenance || !settings) return null;
  const stored = await subject.footprint;
  const footprint = stored ?? { inUse: new Map(), pin: undefined, otherPins: [] };
  const chosen = describeChoice(id, settings, provenance);
  return {
    ...decide(footprint, chosen),
    hasState: stored !== undefined,
    footprint,
    chosen,
    provenance,
    argumentVariable: variableHolding("account", settings.args.account),
  };
}

// Where the state cannot be read, the engine still tells which account the pin has kept.
function byPinAlone(given: Case, accountId: string | null | undefined): Case {
  if (!accountId) return given;
  const footprint = { ...given.footprint, pin: { accountId, movedFrom: [] } };
  return { ...given, ...decide(footprint, given.chosen), footprint };
}

function idOf(found: Case | null): string | null {
  return found?.chosen.id ?? null;
}

function unlessRefused<T>(
  { name, resource }: Subject,
  value: pulumi.Output<T | null>,
  reasonToRefuse: (known: T | null) => Promise<string | null | undefined> | string | undefined,
): pulumi.Output<T | null> {
  return value.apply((known) =>
    pulumi
      .output(reasonToRefuse(known))
      .apply((reason) => (reason ? refuse(name, reason, resource) : value)),
  );
}
