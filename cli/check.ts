import type { Credential } from "../provider/cloudflare/settings/credential";
import { safeText } from "../provider/cloudflare/text";
import type { GetCloudflareUserResult } from "../provider/cloudflare/types";
import { factsOf, type IdentityFacts } from "../provider/facts";
import type { ConfiguredRule } from "./policyConfig";
import { columns, type Report } from "./report";

interface Finding {
  name: string;
  level: ConfiguredRule["level"];
  outcome: "passed" | "failed" | "skipped";
  /** The violation, or why the rule was skipped. */
  message: string | null;
}

const NEEDS_PACK =
  "A stack's resources are not seen here: identity-present, and allowed-accounts on each resource, need the policy pack.";

/** Runs the identity rules on the user. */
export function check(
  user: GetCloudflareUserResult,
  rules: ConfiguredRule[],
  credential: Credential,
): Report {
  const { id, accountId } = user;
  const facts = factsOf(user);
  const findings = rules.map((rule) => judge(rule, facts));
  const ran = findings.filter(({ outcome }) => outcome !== "skipped").length;
  const failed = findings.filter((finding) => mark(finding) === "FAIL").length;
  const warned = findings.filter((finding) => mark(finding) === "warn").length;
  const userId = safeText(id, credential.secret);

  return {
    exitStatus: failed > 0 ? 1 : 0,
    json: { ok: failed === 0, userId, accountId, policies: findings },
    text: [
      `User ${userId}, account ${accountId ?? "not chosen"}`,
      "",
      ...columns(findings.map((finding) => [mark(finding), finding.name, finding.message ?? ""])),
      "",
      `Ran ${ran} of ${findings.length} policies: ${failed} mandatory and ${warned} advisory failed.`,
      NEEDS_PACK,
    ].join("\n"),
  };
}

function judge({ rule, level, listed }: ConfiguredRule, facts: IdentityFacts): Finding {
  const { name, identity, option = "" } = rule;
  const skipped = (message: string): Finding => ({ name, level, outcome: "skipped", message });
  if (level === "disabled") return skipped("disabled");
  if (!identity) return skipped("needs the policy pack");
  if (!listed) return skipped(`${option} is not set`);
  const message = identity(facts, listed) ?? null;
  return { name, level, outcome: message === null ? "passed" : "failed", message };
}

function mark({ outcome, level }: Finding): "pass" | "skip" | "warn" | "FAIL" {
  if (outcome === "failed") return level === "mandatory" ? "FAIL" : "warn";
  return outcome === "passed" ? "pass" : "skip";
}
