// Decides whether a run may deploy to the account that it chose. It reads and writes nothing.

/** The account that a `CloudflareUser` last deployed to, as its pin records it. */
export interface Pin {
  accountId: string;
  /** The accounts that its last move was to leave. Empty if it has never moved. */
  movedFrom: string[];
}

/** What the stack's state says, from the side of one `CloudflareUser`. */
export interface Footprint {
  /** The accounts in use, each with the number of Cloudflare resources that the stack has there. */
  inUse: ReadonlyMap<string, number>;
  pin: Pin | undefined;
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
}

/** What a run does with its account. */
export interface Verdict {
  action: "go on" | "warn" | "move" | "refuse";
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
  if (pin && (inUse.size === 0 || inUse.has(pin.accountId))) return [pin.accountId];
  const pins = (pin ? [pin] : otherPins).filter((each) => !neverMoved(each, footprint));
  return [...new Set([...inUse.keys(), ...pins.map(({ accountId }) => accountId)])].sort();
}

/** Whether the run goes on, warns that the stack gains an account, moves it, or is refused. */
export function decide(footprint: Footprint, chosen: ChosenAccount): Verdict {
  const { inUse, pin } = footprint;
  const expected = expectedAccounts(footprint);
  // Without a pin, the resources of this CloudflareUser could be in any expected account.
  const leaving = pin ? lastAccounts(pin, footprint) : expected;
  const stranded = leaving.filter((id) => inUse.has(id) && chosen.unreached.includes(id));
  const verdict = { expected, leaving, stranded };

  if (expected.length === 0 || expected.includes(chosen.id)) return { ...verdict, action: "go on" };
  if (!pin && chosen.isOwn) return { ...verdict, action: "warn" };
  if (chosen.isNamedById && stranded.length === 0) return { ...verdict, action: "move" };
  return { ...verdict, action: "refuse" };
}

/** The pin of a run that was not refused. An unchanged account leaves it as it is. */
export function nextPin({ pin }: Footprint, accountId: string, verdict: Verdict): Pin {
  if (verdict.action === "move") return { accountId, movedFrom: verdict.leaving };
  return pin?.accountId === accountId ? pin : { accountId, movedFrom: [] };
}

function lastAccounts(pin: Pin, footprint: Footprint): string[] {
  if (!neverMoved(pin, footprint)) return [pin.accountId];
  return pin.movedFrom.filter((id) => footprint.inUse.has(id));
}

// The pin is written before the resources move, so a move that fails leaves it ahead of them.
function neverMoved({ accountId, movedFrom }: Pin, { inUse }: Footprint): boolean {
  return !inUse.has(accountId) && movedFrom.some((id) => inUse.has(id));
}
