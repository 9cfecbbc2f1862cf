// The words that the refusals of both halves of the guard have in common.

import { safeText } from "../../cloudflare/text";
import { partsOf } from "../engine/urns";

/** The last line of a refusal. */
export const HOW_TO_MOVE =
  'If you do mean to move, see "Move a stack" in the guide of pulumi-cloudflare-user.';

/** The name and the type of the resource with this key. */
export function describeResource(key: string): string {
  const { type, name } = partsOf(key);
  return `"${safeText(name)}" (${safeText(type)})`;
}
