import type { PolicyProviderResource, PolicyResource } from "@pulumi/policy";
import {
  describeCredential,
  fingerprint,
  prevailing,
} from "../provider/cloudflare/settings/credential";
import {
  CREDENTIAL_SETTINGS,
  SOURCES,
  cleanPasted,
  describeSource,
  type Sourced,
  type TextSetting,
} from "../provider/cloudflare/settings/sources";
import { safeText } from "../provider/cloudflare/text";
import { IDENTITY_TYPE } from "../provider/shared/stateFormat";
import { UNKNOWN, propAt } from "./props";
import type { Violation } from "./rule";

const SKIPPED = `This run skips the new identity record of a CloudflareUser. Add --target '**${IDENTITY_TYPE}::**', or do not exclude it.`;
const OLD_RELEASE =
  "A CloudflareUser has recorded none, as release 0.1.0 does. Update pulumi-cloudflare-user in the stack's project.";
const UNKNOWN_USER =
  "A CloudflareUser that may read it is unknown in this preview. First deploy the resource that its settings come from.";

/** A violation for each Cloudflare provider in use whose credential no `CloudflareUser` has read. */
export function unreadCredentials(resources: PolicyResource[]): Violation[] {
  const records = resources.filter(({ type }) => type === IDENTITY_TYPE);
  const providers = new Map(
    resources.flatMap(({ type, provider }) =>
      type.startsWith("cloudflare:") && provider?.type === "pulumi:providers:cloudflare"
        ? [[provider.urn, provider]]
        : [],
    ),
  );
  return [...providers.values()].map((provider) => checkProvider(provider, records));
}

function checkProvider(provider: PolicyProviderResource, records: PolicyResource[]): Violation {
  const isDefault = /^default(_\d.*)?$/.test(provider.name);
  const who = isDefault ? "The default provider" : `The provider "${safeText(provider.name)}"`;
  if (CREDENTIAL_SETTINGS.some((name) => propAt(provider.props, [name]) === UNKNOWN)) {
    return `${who} has a credential that is unknown in this preview. Take it from config or the environment, or first deploy the resource that it comes from.`;
  }
  const [token, key, email] = CREDENTIAL_SETTINGS.map((name) => setting(provider, name, isDefault));
  const give = isDefault
    ? `Set ${SOURCES.apiToken.env[0]} or stack config ${SOURCES.apiToken.config} to the token that a CloudflareUser reads`
    : "It takes nothing from stack config. Pass it the token that a CloudflareUser reads, as new cloudflare.Provider(name, { apiToken })";

  // The provider sends all that it finds.
  const sent = prevailing({ apiToken: token, apiKey: key, email });
  if (!sent) return `${who} has neither a token nor a key with its e-mail address. ${give}.`;
  if (records.map(fingerprintIn).includes(fingerprint(sent))) return undefined;
  const obstacle = records.map(whyNotComparable).find(Boolean);
  if (obstacle)
    return `${who} deploys with the ${describeCredential(sent)}, which could not be compared. ${obstacle}`;

  const unread = `${who} deploys with the ${describeCredential(sent)}, which no CloudflareUser has read.`;
  if (cleanPasted("apiToken", sent.value) !== sent.value) {
    return `${unread} Take the quotes or the word Bearer off it: the provider sends the value as it is.`;
  }
  const isKey = sent.kind === "global-api-key";
  const isInherited = sent.source.kind === "variable";
  if (isKey && isInherited && token) {
    return `${unread} It takes precedence over the token from ${describeSource(token.source)}. Unset ${sent.source.name}.`;
  }
  if (isDefault)
    return `${unread} Add new CloudflareUser("deployer"), with no credential argument.`;
  if (isInherited) return `${unread} ${give}.`;
  const args = isKey ? "{ apiKey, email }" : "{ apiToken }";
  return `${unread} Give a CloudflareUser the same, as new CloudflareUser("deployer", ${args}).`;
}

function fingerprintIn({ props }: PolicyResource): unknown {
  return propAt(props, ["credentialFingerprint"]);
}

// Such a record may well have read the credential, so nothing is said against that.
function whyNotComparable(record: PolicyResource): string | undefined {
  if (fingerprintIn(record) === UNKNOWN) return UNKNOWN_USER;
  if (fingerprintIn(record) !== undefined) return undefined;
  // Pulumi stores no outputs for a resource that it has not created.
  return propAt(record.props, ["userId"]) === undefined ? SKIPPED : OLD_RELEASE;
}

// As the provider finds it: in its own settings, or else under the one variable that it reads.
function setting(
  provider: PolicyProviderResource,
  name: TextSetting,
  isDefault: boolean,
): Sourced | undefined {
  const { config, env } = SOURCES[name];
  const own = propAt(provider.props, [name]);
  if (typeof own === "string" && own !== "") {
    return {
      value: own.trim(),
      source: isDefault ? { kind: "config", name: config } : { kind: "providerArgument", name },
    };
  }
  const value = process.env[env[0]]?.trim();
  return value ? { value, source: { kind: "variable", name: env[0] } } : undefined;
}
