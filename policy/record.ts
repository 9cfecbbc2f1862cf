import type { ResourceValidationArgs } from "@pulumi/policy";
import { z } from "zod";
import { safeText } from "../provider/cloudflare/text";
import { FACT_NAMES, type IdentityFacts } from "../provider/shared/facts";
import { UNKNOWN, unlessUnknown } from "./props";

const fact = <T>(type: z.ZodType<T>): z.ZodType<T | null> => type.nullable().catch(null);
const identityFacts: z.ZodType<IdentityFacts> = z.object({
  userId: fact(z.string()),
  accountId: fact(z.string()),
  credentialKind: fact(z.enum(["api-token", "global-api-key"])),
  credentialOwner: fact(z.enum(["user", "account"])),
  suspended: fact(z.boolean()),
  twoFactorAuthenticationEnabled: fact(z.boolean()),
  roles: fact(z.array(z.string()).min(1)),
  permissions: fact(z.array(z.string()).min(1)),
});

// A team's own unit tests may call a policy with no options.
type RecordArgs = Pick<ResourceValidationArgs, "urn" | "props"> & {
  opts?: { ignoreChanges?: string[] };
};

// Every rule must fail for a record that cannot be checked, but only one need say how to fix it.
const explained = new Set<string>();

/** The facts of an identity record, or else the violation that it cannot be checked. */
export function readRecord({ urn, props, opts }: RecordArgs): IdentityFacts | string {
  const { ignoreChanges = [] } = opts ?? {};
  const uncheckable = (fault: string, more: string): string => {
    const key = `${urn} ${fault}`;
    const violation = explained.has(key) ? fault : `${fault} ${more}`;
    explained.add(key);
    return violation;
  };

  // The engine has put the last run's values in place of the ignored ones.
  const ignored = ignoreChanges.find(coversFact);
  if (ignored !== undefined) {
    return uncheckable(
      `The identity is hidden by ignoreChanges: ${safeText(ignored)}.`,
      `The last run's would be checked in its place. Limit the transformation that sets it to types that pass type.startsWith("cloudflare:").`,
    );
  }
  const facts = unlessUnknown(() => identityFacts.parse(props));
  if (facts !== UNKNOWN) return facts;
  return uncheckable(
    "The identity is unknown in this preview.",
    "The CloudflareUser depends on a resource that is about to change. Take its settings from config or the environment, or deploy that resource first.",
  );
}

// In Pulumi's paths, a.b, a["b"] and ["a"].b are the same, and so are * and [*].
function coversFact(path: string): boolean {
  const [root, ...rest] = path
    .replace(/\["?(.*?)"?\]/g, ".$1.")
    .split(".")
    .filter(Boolean);
  const isFact = root === "*" || FACT_NAMES.some((name) => name === root);
  // A fact is a plain value or a list, so only an index or a * after it can cover a part of it.
  return isFact && rest.every((step) => /^(\*|[+-]?\d+)$/.test(step));
}
