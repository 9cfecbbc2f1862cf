// Asks the engine for the stack's own state, once in each run.

import { resourcesIn } from "../engine/decodeState";
import { isMocked } from "../engine/environment";
import { fetchState } from "../engine/fetchState";
import { perRun } from "../engine/perRun";
import { inRun } from "../engine/run";
import { accountsIn, type StackAccounts } from "./accounts";

const RETRY_WAITS_MS = [500, 1500];

// What an engine without the function says, and a backend whose stack names have no project.
const UNSUPPORTED = /unrecognized function name|a stack name (may only|cannot)/;

const WARNINGS = {
  failed:
    "This stack's state could not be read, so no resource is checked, and only its pin keeps a CloudflareUser in its account.",
  unsupported:
    "This stack's state could not be read, because this Pulumi or its backend does not offer that. No resource is checked, even under lockAccounts, and a CloudflareUser without a pin accepts any account. Check the preview for replacements. For a DIY backend with the legacy layout, run pulumi state upgrade.",
};

/** What the state said before this package registered anything. An unread one draws a warning. */
export const readState = perRun(async (): Promise<StackAccounts> => {
  if (isMocked()) return unread("unsupported");
  await inRun.now();
  const state = await readWithRetries(RETRY_WAITS_MS);
  if (state.outcome !== "read") inRun.warn(WARNINGS[state.outcome]);
  return state;
});

async function readWithRetries(waits: number[]): Promise<StackAccounts> {
  try {
    return accountsIn(resourcesIn(await fetchState()));
  } catch (error) {
    // The error is never shown, since it can quote the state.
    if (UNSUPPORTED.test(String(error))) return unread("unsupported");
    const [wait, ...laterWaits] = waits;
    if (wait === undefined) return unread("failed");
    await inRun.sleep(wait);
    return readWithRetries(laterWaits);
  }
}

function unread(outcome: StackAccounts["outcome"]): StackAccounts {
  return { ...accountsIn([]), isEmpty: false, outcome };
}
