// Decides whether a run may deploy to the account that it chose. It reads and writes nothing.

/** The account that a `CloudflareUser` last deployed to, as its pin records it. */
export interface Pin {
  accountId: string;
  /** The accounts that its last move was to leave. Empty if it has never moved. */
  movedFrom: string[];
}

/** What the stack's state says, from the side of one `CloudflareUser`. */
export interface Footprint {
  /** How the read of the state ended. Unless it was read, the rest is empty. */
  outcome: "read" | "failed" | "unsupported";
  /** The accounts in use, each with the number of Cloudflare resources that the stack has there. */
  inUse: ReadonlyMap<string, number>;
  pin?: Pin;
  otherPins: Pin[];
}

/** The account that a run chose, and what shows that someone meant it. */
export interface ChosenAccount {
  id: string;
  /** Its own `account` argument names it, or it is the only one of its own credential argument. */
  isOwn: boolean;
  /** The `account` argument or stack config names it by id. */
  isNamedById: boolean;
  /** The expected accounts that the credential is known not to reach. */
  unreached: string[];
  /** For messages: where the credential came from, and the setting that named the account. */
  credential: string;
  accountSource: string | null;
}

/** What a run does with its account, and why. */
export interface Verdict {
  action: "go on" | "warn" | "move" | "refuse";
  footprint: Footprint;
  chosen: ChosenAccount;
  /** The accounts that the `CloudflareUser` could choose without a warning. */
  expected: string[];
  /** Those that a move would leave. */
  leaving: string[];
  /** Those of them where it could not delete the stack's resources. With any, it cannot finish. */
  stranded: string[];
}

/** The accounts that a `CloudflareUser` is expected to choose, sorted. */
export function expectedAccounts(footprint: Footprint): string[] {
  const { inUse, pin, otherPins } = footprint;
  if (pin && inUse.has(pin.accountId)) return [pin.accountId];
  const pinned = (pin ? [pin] : otherPins).flatMap((each) => lastAccounts(each, footprint));
  return [...new Set([...inUse.keys(), ...pinned])].sort();
}

/** Whether the run goes on, warns that the stack gains an account, moves it, or is refused. */
export function decide(footprint: Footprint, chosen: ChosenAccount): Verdict {
  const { inUse, pin } = footprint;
  const expected = expectedAccounts(footprint);
  // Without a pin, the resources of this CloudflareUser could be in any expected account.
  const leaving = pin ? lastAccounts(pin, footprint) : expected;
  const stranded = leaving.filter((id) => inUse.has(id) && chosen.unreached.includes(id));
  const reasons = { footprint, chosen, expected, leaving, stranded };

  if (expected.length === 0 || expected.includes(chosen.id)) return { action: "go on", ...reasons };
  if (!pin && chosen.isOwn) return { action: "warn", ...reasons };
  if (chosen.isNamedById && stranded.length === 0) return { action: "move", ...reasons };
  return { action: "refuse", ...reasons };
}

/** What the pin records as `movedFrom` after this verdict. An unchanged account changes nothing. */
export function movedFrom({ action, footprint: { pin }, chosen, leaving }: Verdict): string[] {
  if (action === "move") return leaving;
  return pin?.accountId === chosen.id ? pin.movedFrom : [];
}

// The pin is written before the resources move. If they are all still behind, the move never happened.
function lastAccounts(pin: Pin, { inUse }: Footprint): string[] {
  const behind = pin.movedFrom.filter((id) => inUse.has(id));
  return behind.length > 0 && !inUse.has(pin.accountId) ? behind : [pin.accountId];
}
