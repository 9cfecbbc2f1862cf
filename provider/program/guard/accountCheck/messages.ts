// What the account check says. A refusal says what happened, then gives the likely fix, and last
// what to do if the change is meant.

import { JOIN } from "../../../cloudflare/identity/noAccount";
import { ASK_FOR_ACCESS } from "../../../cloudflare/settings/advice";
import { describeSource } from "../../../cloudflare/settings/sources";
import { describeAccounts, lines } from "../../../cloudflare/text";
import type { CredentialOwner } from "../../../cloudflare/types";
import type { Provenance } from "../../../shared/protocol";
import type { AccountsAndPins } from "../../state/accounts";
import { describeResource, HOW_TO_MOVE } from "../words";
import { blamesCredential, likelyFix } from "./likelyFix";
import { expectedAccounts } from "./verdict";

const RESOURCES_NAMED = 3;

/** The refusal of the account that a `CloudflareUser` chose. */
export function explainWrongAccount(
  state: AccountsAndPins,
  chosen: string,
  provenance: Provenance,
): string {
  const expected = expectedAccounts(state);
  const held = expected.flatMap((id) => state.inUse.get(id) ?? []).sort();
  const pins = state.pin ? [state.pin] : state.otherPins;
  return lines(
    explainSettings(expected, chosen, provenance),
    !state.pin &&
      "If this CloudflareUser is for new resources in a second account, write that account into its account argument.",
    held.length > 0 && `There the stack has ${describeFirst(held)}.`,
    HOW_TO_MOVE,
    held.length === 0 &&
      lines(
        "No resource in the state names the old account. If the stack has left it for good, remove its pin:",
        ...pins.map(({ urn }) => `  pulumi state delete '${urn.replaceAll("'", "'\\''")}'`),
      ),
  );
}

/** The same where the state could not be read, and only the pin has answered. */
export function explainOtherPin(pinned: string, chosen: string, provenance: Provenance): string {
  // The read was not told of the pinned account. Where no setting names one, the credential chose.
  const unreached = provenance.accountSource ? [] : [pinned];
  return lines(explainSettings([pinned], chosen, { ...provenance, unreached }), HOW_TO_MOVE);
}

/** The refusal where the program needs an account, and the read has said why it chose none. */
export function explainNoAccount(
  state: AccountsAndPins,
  why: string,
  provenance: Provenance,
  owner: CredentialOwner | undefined,
): string {
  const expected = expectedAccounts(state);
  // Without a pin, its own argument may rightly name a second account.
  const mayAdd = !state.pin && provenance.accountSource?.kind === "argument";
  if (expected.length === 0 || mayAdd) return why;
  const fix = likelyFix(expected, provenance);
  // The read knows nothing of the stack, so its own advice stands only where there is no better.
  return lines(
    describeRun(expected, undefined, provenance),
    fix ? (provenance.whyNoAccount ?? undefined) : why,
    fix,
    owner === "user" &&
      blamesCredential(expected, provenance) &&
      `If that credential is right, ${JOIN} ${ASK_FOR_ACCESS}`,
  );
}

/** The warning for a `CloudflareUser` whose own arguments bring the stack another account. */
export function explainAddedAccount(
  state: AccountsAndPins,
  chosen: string,
  { names }: Provenance,
): string {
  return `This stack is in Cloudflare ${describeAccounts(expectedAccounts(state), names)}, and gains ${describeAccounts([chosen], names)} through this CloudflareUser's arguments.`;
}

function explainSettings(expected: string[], chosen: string, provenance: Provenance): string {
  return lines(
    describeRun(expected, chosen, provenance),
    likelyFix(expected, provenance),
    blamesCredential(expected, provenance) && ASK_FOR_ACCESS,
  );
}

function describeRun(
  expected: string[],
  chosen: string | undefined,
  { credential, accountSource, names }: Provenance,
): string {
  const setting = accountSource ? describeSource(accountSource) : "no setting";
  return lines(
    `This stack is in Cloudflare ${describeAccounts(expected, names)}, but this run chose ${chosen ? describeAccounts([chosen], names) : "no account"}.`,
    `The credential is the ${credential}, and the account is named by ${setting}.`,
  );
}

function describeFirst(keys: string[]): string {
  const first = keys.slice(0, RESOURCES_NAMED).map(describeResource);
  const more = keys.length - first.length;
  return first.join(", ") + (more > 0 ? ` and ${more} more` : "");
}
