import { lacksUser } from "../policy/rule";
import { CloudflareUserError } from "../provider/cloudflare/errors";
import { namedMayLackId } from "../provider/cloudflare/identity/accounts";
import type { Reading } from "../provider/cloudflare/identity/read";
import type { Settings } from "../provider/cloudflare/settings/resolve";
import { safeText } from "../provider/cloudflare/text";
import { factsOf, type IdentityFacts } from "../provider/shared/facts";
import type { Expiry } from "./expiry";
import type { ConfiguredPolicy } from "./policyConfig";
import { columns, ID_LABEL, type Report } from "./report";

interface Finding {
  name: string;
  level: ConfiguredPolicy["level"];
  outcome: "passed" | "failed" | "skipped";
  /** The violation, or why the rule was skipped. */
  message: string | null;
}

type Mark = "pass" | "skip" | "warn" | "FAIL";

const NEEDS_PACK = "Those about a stack's resources and providers need the policy pack.";

/**
 * Runs the identity rules. Throws where nothing failed, but not all could be checked. `warned` is
 * the list into which the context collects its warnings.
 */
export function check(
  { user, choice, isWrongToken }: Reading,
  rules: ConfiguredPolicy[],
  expiry: Expiry | undefined,
  { account, credential, context }: Settings,
  warned: readonly string[],
): Report {
  const facts = factsOf(user);
  const findings = rules.map((rule) => runRule(rule, facts));
  const ran = findings.filter(({ outcome }) => outcome !== "skipped").length;
  const marked = (wanted: Mark): Finding[] => findings.filter((each) => mark(each) === wanted);
  const failures = [
    ...marked("FAIL").map(({ name }) => name),
    ...(isWrongToken ? ["the token's accounts"] : []),
    ...(expiry?.isNear ? ["the token's expiry"] : []),
  ];
  const ok = failures.length === 0;

  const whyNoAccount = user.accountIdError;
  const isNotFound = whyNoAccount && account && !namedMayLackId(choice, account.value);
  const obstacle = isNotFound ? whyNoAccount : expiry?.whyUnknown;
  if (ok && obstacle) throw new CloudflareUserError("config", obstacle);
  for (const warning of [whyNoAccount, expiry?.whyUnknown]) if (warning) context.warn(warning);

  const warnings = [
    ...warned,
    ...marked("warn").map(({ name, message }) => `${name}: ${message ?? ""}`),
  ];

  const { accountId, credentialOwner } = user;
  const userId = safeText(user.id, credential.value);
  return {
    exitStatus: ok ? 0 : 1,
    json: { ok, userId, accountId, tokenExpiresOn: expiry?.on, policies: findings, warnings },
    text: [
      `${ID_LABEL[credentialOwner]} ${userId}, account ${accountId ?? "not chosen"}`,
      "",
      ...columns(findings.map((finding) => [mark(finding), finding.name, finding.message ?? ""])),
      ...(expiry?.line ? ["", expiry.line] : []),
      "",
      `Ran ${ran} of ${findings.length} policies. ${NEEDS_PACK}`,
      verdict(
        failures,
        marked("warn").map(({ name }) => name),
      ),
    ].join("\n"),
  };
}

// The last line, and the only one that speaks of the whole.
function verdict(failures: string[], warnings: string[]): string {
  if (failures.length > 0) return `The check FAILED on: ${failures.join(", ")}.`;
  if (warnings.length > 0) return `The check passed, with warnings from: ${warnings.join(", ")}.`;
  return "The check passed.";
}

function runRule({ name, rule, level, listed }: ConfiguredPolicy, facts: IdentityFacts): Finding {
  const skipped = (message: string): Finding => ({ name, level, outcome: "skipped", message });
  if (level === "disabled") return skipped("disabled");
  if (!rule) return skipped("needs your own policy pack");
  const { identity, option = "" } = rule;
  if (!identity) return skipped("needs the policy pack");
  if (!listed) return skipped(`${option} is not set`);
  if (lacksUser(rule, facts)) return skipped("an account's token has no user");
  const message = identity(facts, listed) ?? null;
  return { name, level, outcome: message === null ? "passed" : "failed", message };
}

function mark({ outcome, level }: Finding): Mark {
  if (outcome === "failed") return level === "mandatory" ? "FAIL" : "warn";
  return outcome === "passed" ? "pass" : "skip";
}
