// Compares each resource, as it is registered, with the place that the state gives it. Only a
// resource transform sees both before the engine acts. One serves the whole run. Its only change is
// to finish a rename that the program has asked for.

import { asId } from "../../../cloudflare/text";
import { findStored, hasAliases } from "../../engine/aliases";
import { perRun, sharedPerRun } from "../../engine/perRun";
import { inRun } from "../../engine/run";
import type { SeenResource } from "../../engine/seenResource";
import { inspectResources, wasInspected } from "../../engine/transform";
import { failRun } from "../../failRun";
import type { RegisteredUser } from "../../registeredUser";
import { canHaveAccount, type Place, type StackAccounts } from "../../state/accounts";
import { readState } from "../../state/read";
import { findChange } from "./change";
import { explainMove } from "./explainMove";
import {
  NO_TRANSFORM,
  NOT_CALLED,
  refusalOfUnreadState,
  warningOfUnreadState,
} from "./cannotCheck";
import { findMove } from "./move";
import { lookUpOwner } from "./zoneOwner";

// A program does not say when it has registered its last resource. This long a pause counts as that.
const PAUSE_MS = 3000;

/** What the `CloudflareUser`s of a run have in common. */
class ResourceCheck {
  isOn = false;
  hasWarned = false;
  /** The names of accounts by id, as far as the reads have given them. */
  names: Record<string, string> = {};
  /** When a resource was last checked, or a pin began to wait for that. */
  lastActive = 0;
  /** How many resources are waiting for the lookup of a zone. */
  pending = 0;
}

const currentCheck = perRun(() => new ResourceCheck());
// A library can have its own copy of this package. Each copy runs its own check, if that is on.
const programsChoice = sharedPerRun("resourceCheck");

/**
 * Starts the resource check, unless the argument is false. A later `CloudflareUser` starts it only
 * with true, so that a program can decide for its components. Nothing ends it.
 */
export function startResourceCheck(user: RegisteredUser, lockAccounts: boolean | undefined): void {
  const check = currentCheck();
  const choice = programsChoice();
  choice.isOn = choice.isOn === true || (lockAccounts ?? choice.isOn ?? true);
  if (choice.isOn && !check.isOn) {
    check.isOn = true;
    inspectResources((resource) => inspect(user, resource), NO_TRANSFORM);
  }
  // No check waits for the names, since the read may itself wait for a resource.
  user.outputs.provenance.apply((provenance) => Object.assign(check.names, provenance?.names));
}

/**
 * A function that ends the run unless the check has seen the user's identity record, which every run
 * registers. It does nothing for a `CloudflareUser` that is made while the check is off.
 */
export function proofOfCheck(user: RegisteredUser): (recordUrn: string) => Promise<void> {
  const { isOn } = currentCheck();
  return async (recordUrn) => {
    if (isOn && !wasInspected(recordUrn)) await failRun(user, NOT_CALLED);
  };
}

/** The stack's state. If it cannot be read, the run ends. Under `lockAccounts: false` it only warns. */
export async function requireState(user: RegisteredUser): Promise<StackAccounts> {
  const check = currentCheck();
  const state = await readState();
  if (!state.whyUnread) return state;
  if (check.isOn) return failRun(user, refusalOfUnreadState(state.whyUnread));
  if (!check.hasWarned) inRun.warn(warningOfUnreadState(state.whyUnread));
  check.hasWarned = true;
  return state;
}

/** Waits until the check seems to be over, if the stack has a resource that may be in another account. */
export async function awaitLastCheck({ resources }: StackAccounts, id: string): Promise<void> {
  const check = currentCheck();
  const isElsewhere = [...resources.values()].some(
    ({ account, zone }) => (account ?? zone) && asId(account) !== id,
  );
  if (!check.isOn || !isElsewhere) return;
  check.lastActive = Date.now();
  const left = (): number => PAUSE_MS - (check.pending > 0 ? 0 : Date.now() - check.lastActive);
  while (left() > 0) await inRun.sleep(left());
}

// This must not throw, or an inline program would end without the resource, and Pulumi delete it.
async function inspect(user: RegisteredUser, resource: SeenResource): Promise<string | undefined> {
  const isChecked = canHaveAccount(resource.type);
  if (!isChecked && !hasAliases(resource)) return undefined;
  // A rename waits too, so that a run whose state is unread stores no half of it.
  const state = await requireState(user);
  const found = findStored(resource, state.resources);
  if (isChecked)
    await checkResource(user, resource, state, found && state.resources.get(found.key));
  return found?.isInherited ? found.key : undefined;
}

async function checkResource(
  user: RegisteredUser,
  resource: SeenResource,
  state: StackAccounts,
  place: Place = {},
): Promise<void> {
  const check = currentCheck();
  check.lastActive = Date.now();
  const change = findChange(resource, place);
  if (!change) return;
  check.pending++;
  const move = await findMove(change, place, state, (id) => lookUpOwner(resource.provider, id));
  if (move) await failRun(user, explainMove(resource, move, state, check.names));
  check.pending--;
  check.lastActive = Date.now();
}
