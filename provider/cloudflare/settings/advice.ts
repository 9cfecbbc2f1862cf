// The words with which messages speak of settings. They advise only what the caller reads.

import { describeSource, SOURCES, variablesOf } from "./sources";
import type { Context, Sourced, TextSetting } from "./sources";

// ${X}, $(X), ${{ secrets.X }}, $X, %X%, {{ x }}, #{X}, and a secret store's URL such as op://...
const REFERENCE = /^(\$[{(a-z_]|%\w+%$|\{\{|#\{|(?!https?:|ftp:)[a-z][a-z+-]*:\/\/)/i;

/** For a colleague whom nobody has invited, and whom no other credential or setting would help. */
export const ASK_FOR_ACCESS = "If you have no access to the account, ask its administrator for it.";

/** The ways to give a setting. */
export function waysToSet(name: TextSetting, { caller }: Context): string {
  const { env, config } = SOURCES[name];
  if (caller !== "command") return `${env[0]}, stack config ${config} or the ${name} argument`;
  return name === "account" ? `${env[0]} or --account` : env[0];
}

/** Where a credential belongs that was given as the other kind. */
export function placeFor(name: "apiToken" | "apiKey", context: Context): string {
  const [variable] = SOURCES[name].env;
  return context.caller === "command" ? variable : `${name}, or in ${variable}`;
}

/** A clause that offers to raise an argument, or nothing for the command, which has none. */
export function orRaise(name: "timeoutSeconds" | "maxRetries", { caller }: Context): string {
  return caller === "command" ? "" : `, or raise ${name}`;
}

/** How to give a setting that is missing, led by the cause where a variable only seems to give it. */
export function howToSet(name: TextSetting, what: string, context: Context): string {
  return explainUnset(name, context) ?? `Set ${waysToSet(name, context)} to ${what}.`;
}

/** Why a setting is missing although one of its variables was set, and what to do. */
export function explainUnset(name: TextSetting, context: Context): string | undefined {
  const variables = variablesOf(name);
  const unseen = variables.find(
    (variable) => context.programVariables.includes(variable) && !context.env[variable],
  );
  if (unseen) {
    return `The program sets ${unseen} for itself, as dotenv does, and Pulumi's providers never see that. Pass it as the ${name} argument.`;
  }
  const empty = variables.find((variable) => context.env[variable] !== undefined);
  return (
    empty &&
    `${empty} is set but empty, as a CI secret is when it is misspelt or in a fork's pull request. Give it a value.`
  );
}

/** The fix for a value that did not work, where it looks like a reference that nothing expanded. */
export function referenceFix(setting: Sourced | undefined): string | undefined {
  if (!setting || !REFERENCE.test(setting.value)) return undefined;
  return `The value of ${describeSource(setting.source)} looks like a reference that nothing expanded. Give the value itself, or run the tool that fills it in.`;
}

/** For an account's token that is shared with others, while the argument names another account. */
export function secondAccountFix(account: Sourced, credential: Sourced): string | false {
  return (
    account.source.kind === "argument" &&
    credential.source.kind !== "argument" &&
    "A second account needs a token of its own. Pass that as the apiToken argument, and give it to a cloudflare.Provider for that account's resources."
  );
}
