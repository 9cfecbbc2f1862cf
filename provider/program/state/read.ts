// Asks the engine for the stack's own state, once in each run.

import { stateIn } from "../engine/decodeState";
import { isMocked } from "../engine/environment";
import { faultOf, fetchState, type Fault } from "../engine/fetchState";
import { perRun } from "../engine/perRun";
import { inRun } from "../engine/run";
import { accountsIn, type StackAccounts } from "./accounts";

const RETRY_WAITS_MS = [500, 1500];

const UNKNOWN_SHAPE: Fault = {
  explanation:
    "The engine's answer has a shape that this package cannot decode. Update pulumi-cloudflare-user, or go back to the Pulumi CLI that you had.",
  isLasting: true,
};

/** What the state said before this package registered anything. Under mocks it is empty. */
export const readState = perRun(async (): Promise<StackAccounts> => {
  if (isMocked()) return accountsIn([]);
  await inRun.now();
  return readWithRetries(RETRY_WAITS_MS);
});

async function readWithRetries([wait, ...laterWaits]: number[]): Promise<StackAccounts> {
  const outcome = await fetchState().then(decode, faultOf);
  if (!("explanation" in outcome)) return outcome;
  if (outcome.isLasting || wait === undefined)
    return { ...accountsIn([]), whyUnread: outcome.explanation };
  await inRun.sleep(wait);
  return readWithRetries(laterWaits);
}

function decode(answer: Buffer): StackAccounts | Fault {
  try {
    return accountsIn(stateIn(answer));
  } catch {
    return UNKNOWN_SHAPE;
  }
}
