// Asks the engine for the stack's own state, once in each run.

import { resourcesIn } from "../engine/decodeState";
import { isMocked } from "../engine/environment";
import { fetchState, lastingFault } from "../engine/fetchState";
import { perRun } from "../engine/perRun";
import { inRun } from "../engine/run";
import { accountsIn, type StackAccounts } from "./accounts";

const RETRY_WAITS_MS = [500, 1500];

const NO_ANSWER =
  'The engine gave no usable answer in three attempts. Try again. If the program has an invoke transform, limit that to functions that pass token.startsWith("cloudflare:").';

/** What the state said before this package registered anything. Under mocks it is empty. */
export const readState = perRun(async (): Promise<StackAccounts> => {
  if (isMocked()) return accountsIn([]);
  await inRun.now();
  return readWithRetries(RETRY_WAITS_MS);
});

async function readWithRetries([wait, ...laterWaits]: number[]): Promise<StackAccounts> {
  try {
    return accountsIn(resourcesIn(await fetchState()));
  } catch (error) {
    const fault = lastingFault(error);
    if (fault || wait === undefined) return { ...accountsIn([]), whyUnread: fault ?? NO_ANSWER };
    await inRun.sleep(wait);
    return readWithRetries(laterWaits);
  }
}
