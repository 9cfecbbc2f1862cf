import { createHash } from "node:crypto";
import { configError } from "../errors";
import type { CredentialKind } from "../types";
import { howToSet, placeFor, referenceFix, waysToSet, explainUnset } from "./advice";
import { describeSource, highest, type Context, type Layer, type Sourced } from "./sources";

/** The one credential that a read sends. Its `value` is to be kept out of every message. */
export interface Credential extends Sourced {
  kind: CredentialKind;
  /** The address that goes with a key. */
  email?: Sourced;
  headers: Record<string, string>;
}

/** Takes the credential of the highest layer that has a token or a key. */
export function chooseCredential(layers: Layer[], context: Context): Credential {
  const { apiToken, apiKey } = layers.find((layer) => layer.apiToken ?? layer.apiKey) ?? {};
  const email = highest(layers, "email");

  // The policies must see the credential that deploys, and Pulumi's Cloudflare provider does not
  // read a key or its address under a CF_ name.
  const providerLacksKey =
    apiToken?.source.name === "CLOUDFLARE_API_TOKEN" &&
    [apiKey, email].some((setting) => setting?.source.name.startsWith("CF_"));
  const chosen = prevailing(providerLacksKey ? { apiToken } : { apiToken, apiKey, email });
  if (chosen) {
    const headers: Credential["headers"] = chosen.email
      ? { "x-auth-key": headerValue(chosen), "x-auth-email": headerValue(chosen.email) }
      : { authorization: `Bearer ${headerValue(chosen)}` };
    return { ...chosen, headers };
  }
  if (apiKey) {
    const move = `An API token goes in ${placeFor("apiToken", context)}.`;
    throw hasTokenPrefix(apiKey)
      ? configError(
          `The value of ${describeSource(apiKey.source)} is an API token, not a Global API key.`,
          move,
        )
      : configError(
          `The Global API key from ${describeSource(apiKey.source)} has no e-mail address to go with it.`,
          `${howToSet("email", "its owner's address", context)} ${move}`,
        );
  }
  throw configError(
    "No Cloudflare credential was found.",
    explainUnset("apiToken", context) ??
      explainUnset("apiKey", context) ??
      `Set ${waysToSet("apiToken", context)} to an account's API token, or a user's with User Details Read.`,
  );
}

/** The one that counts where all are sent: at Cloudflare, a key with its address precedes a token. */
export function prevailing<T extends object>(sent: {
  apiToken?: T;
  apiKey?: T;
  email?: T;
}): (T & { kind: CredentialKind; email?: T }) | undefined {
  const { apiToken, apiKey, email } = sent;
  if (apiKey && email) return { ...apiKey, kind: "global-api-key", email };
  return apiToken && { ...apiToken, kind: "api-token" };
}

/** Whether the value has the prefix of a token. Older tokens have none. */
export function hasTokenPrefix({ value }: Sourced): boolean {
  return /^cf(ut|at|oat)_/.test(value);
}

/** The credential's kind and source, as words for a message. */
export function describeCredential({ kind, source }: Pick<Credential, "kind" | "source">): string {
  return `${kind === "api-token" ? "API token" : "Global API key"} from ${describeSource(source)}`;
}

/** A hash by which the pack tells credentials apart. It is a secret too. */
export function fingerprint({ kind, value }: Pick<Credential, "kind" | "value">): string {
  return createHash("sha256").update(`${kind} ${value}`).digest("hex");
}

function headerValue(setting: Sourced): string {
  if (/^[!-~]+$/.test(setting.value)) return setting.value;
  throw configError(
    `The value of ${describeSource(setting.source)} holds a space, a line break or a character outside ASCII.`,
    referenceFix(setting) ?? "Copy it again, whole and as plain text.",
  );
}
