import { lacksUser } from "../policy/rule";
import { CloudflareUserError } from "../provider/cloudflare/errors";
import { namedMayLackId } from "../provider/cloudflare/identity/accounts";
import type { Reading } from "../provider/cloudflare/identity/read";
import type { Settings } from "../provider/cloudflare/settings/resolve";
import { safeText } from "../provider/cloudflare/text";
import { factsOf, type IdentityFacts } from "../provider/shared/facts";
import type { Expiry } from "./expiry";
import type { ConfiguredRule } from "./policyConfig";
import { columns, ID_LABEL, type Report } from "./report";

interface Finding {
  name: string;
  level: ConfiguredRule["level"];
  outcome: "passed" | "failed" | "skipped";
  /** The violation, or why the rule was skipped. */
  message: string | null;
}

const NEEDS_PACK =
  "A stack's resources and providers are not seen here: the policies about them need the policy pack.";

/** Runs the identity rules. Throws where nothing failed, but not all could be checked. */
export function check(
  { user, choice }: Reading,
  rules: ConfiguredRule[],
  expiry: Expiry | undefined,
  { account, credential, context }: Settings,
): Report {
  const facts = factsOf(user);
  const findings = rules.map((rule) => runRule(rule, facts));
  const ran = findings.filter(({ outcome }) => outcome !== "skipped").length;
  const failed = findings.filter((finding) => mark(finding) === "FAIL").length;
  const warned = findings.filter((finding) => mark(finding) === "warn").length;
  const ok = failed === 0 && !expiry?.isNear;

  const whyNoAccount = user.accountIdError;
  const isNotFound = whyNoAccount && account && !namedMayLackId(choice, account.value);
  const obstacle = isNotFound ? whyNoAccount : expiry?.whyUnknown;
  if (ok && obstacle) throw new CloudflareUserError("config", obstacle);
  for (const warning of [whyNoAccount, expiry?.whyUnknown]) if (warning) context.warn(warning);

  const { accountId, credentialOwner } = user;
  const userId = safeText(user.id, credential.value);
  return {
    exitStatus: ok ? 0 : 1,
    json: { ok, userId, accountId, tokenExpiresOn: expiry?.on, policies: findings },
    text: [
      `${ID_LABEL[credentialOwner]} ${userId}, account ${accountId ?? "not chosen"}`,
      "",
      ...columns(findings.map((finding) => [mark(finding), finding.name, finding.message ?? ""])),
      "",
      `Ran ${ran} of ${findings.length} policies: ${failed} mandatory and ${warned} advisory failed.`,
      NEEDS_PACK,
      ...(expiry?.line ? ["", expiry.line] : []),
    ].join("\n"),
  };
}

function runRule({ rule, level, listed }: ConfiguredRule, facts: IdentityFacts): Finding {
  const { name, identity, option = "" } = rule;
  const skipped = (message: string): Finding => ({ name, level, outcome: "skipped", message });
  if (level === "disabled") return skipped("disabled");
  if (!identity) return skipped("needs the policy pack");
  if (!listed) return skipped(`${option} is not set`);
  if (lacksUser(rule, facts)) return skipped("an account's token has no user");
  const message = identity(facts, listed) ?? null;
  return { name, level, outcome: message === null ? "passed" : "failed", message };
}

function mark({ outcome, level }: Finding): "pass" | "skip" | "warn" | "FAIL" {
  if (outcome === "failed") return level === "mandatory" ? "FAIL" : "warn";
  return outcome === "passed" ? "pass" : "skip";
}
