import { configError } from "../errors";
import { highest, waysToSet, type Layer, type Sourced } from "./sources";
import type { CredentialKind } from "../types";

/** The one credential that a read sends. */
export interface Credential {
  kind: CredentialKind;
  /** The token or key, to be kept out of every message. */
  secret: string;
  /** The setting that it came from. */
  source: string;
  headers: Record<string, string>;
}

/** Takes the credential of the highest layer that has a token or a key. */
export function chooseCredential(layers: Layer[]): Credential {
  const { apiToken, apiKey } = layers.find((layer) => layer.apiToken ?? layer.apiKey) ?? {};
  const email = highest(layers, "email");

  // Given both, wrangler, SST and Alchemy deploy with the key, and a gate must judge what deploys.
  if (apiKey && email) {
    const headers = { "x-auth-key": headerValue(apiKey), "x-auth-email": headerValue(email) };
    return { kind: "global-api-key", secret: apiKey.value, source: apiKey.source, headers };
  }
  if (apiToken) {
    const headers = { authorization: `Bearer ${headerValue(apiToken)}` };
    return { kind: "api-token", secret: apiToken.value, source: apiToken.source, headers };
  }
  if (apiKey) {
    throw configError(
      `The Global API key from ${apiKey.source} has no e-mail address to go with it.`,
      `Set ${waysToSet("email")}, or use an API token instead.`,
    );
  }
  throw configError(
    "No Cloudflare credential was found.",
    `Set ${waysToSet("apiToken")} to a user's API token with User Details Read.`,
  );
}

/** The credential's kind and origin, as words for a message. */
export function describeCredential({ kind, source }: Credential): string {
  return `${kind === "api-token" ? "API token" : "Global API key"} from ${source}`;
}

function headerValue({ value, source }: Sourced): string {
  if (/^[!-~]+$/.test(value)) return value;
  throw configError(
    `The value of ${source} holds a space, a line break or a character outside ASCII.`,
    "Copy it again, whole and as plain text.",
  );
}
