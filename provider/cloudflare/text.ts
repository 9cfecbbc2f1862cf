const MAX_LENGTH = 200;
const MAX_ITEMS = 20;
const MASK = "***";

// Control and invisible characters, and the "<{%" that starts a colour directive in Pulumi.
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}]|(?<=<\{)%/gu;

// The look-behind starts a match only at the start of a word, which keeps the search linear.
const MAILBOX = /(?<![^\s@])[^\s@]+(?=@[^\s@]*\.)/g;

// What a copy from a web page or a chat can bring along.
const INVISIBLE = /[\p{Cf}\p{Default_Ignorable_Code_Point}]/gu;

/** The text without characters that cannot be seen. */
export function visible(text: string): string {
  return text.replace(INVISIBLE, "");
}

/** Whether the text has the form of a Cloudflare id. */
export function isId(text: string): boolean {
  return /^[0-9a-f]{32}$/i.test(text);
}

/** The value as an id in lower case, or undefined if it is anything else. */
export function asId(value: unknown): string | undefined {
  const text = typeof value === "string" ? value.trim() : "";
  return isId(text) ? text.toLowerCase() : undefined;
}

/** Whether the text holds an e-mail address, as the name of a default account does. */
export function holdsEmail(text: string): boolean {
  return text.search(MAILBOX) >= 0;
}

/** Outside text as one short line of plain text, without the credential. */
export function plainText(text: string, credential?: string): string {
  return shorten(oneLine(text, credential));
}

/** Like {@link plainText}, and with e-mail addresses masked: fit for an error or a CI log. */
export function safeText(text: string, credential?: string): string {
  return shorten(oneLine(text, credential).replace(MAILBOX, MASK));
}

/** Whether the text holds an address that {@link safeText} has masked. */
export function isMasked(text: string): boolean {
  return text.match(MAILBOX)?.includes(MASK) ?? false;
}

/** What follows a list of accounts with a masked name, since two such names can look alike. */
export const MASK_NOTE = `${MASK} masks an e-mail address. To see each name whole, run: node_modules/.bin/cloudflare-user --show-secrets`;

/** Such as "account a1b2... (Production)". The names must be masked already. */
export function describeAccounts(
  ids: readonly string[],
  names: Record<string, string> = {},
): string {
  const each = ids.map((id) => (names[id] ? `${id} (${names[id]})` : id));
  return `account${ids.length === 1 ? "" : "s"} ${each.join(" and ")}`;
}

/** The lines that apply, as one message. */
export function lines(...all: (string | false | undefined)[]): string {
  return all.filter(Boolean).join("\n");
}

/** The first items as indented lines, and how many more there are. */
export function shortList(items: string[]): string {
  const more = items.length > MAX_ITEMS ? [`and ${items.length - MAX_ITEMS} more`] : [];
  return lines(...[...items.slice(0, MAX_ITEMS), ...more].map((item) => `  ${item}`));
}

function oneLine(text: string, credential: string | undefined): string {
  const spellings = credential ? [credential, encodeURIComponent(credential)] : [];
  return spellings
    .reduce((rest, spelling) => rest.replaceAll(spelling, "[redacted]"), text)
    .replace(UNPRINTABLE, " ")
    .replace(/\s+/g, " ")
    .trim();
}

// Always the last step: half a credential or half an address would no longer be recognised.
function shorten(text: string): string {
  if (text.length <= MAX_LENGTH) return text;
  return `${text.slice(0, MAX_LENGTH).replace(/\p{Cs}$/u, "")}...`;
}
