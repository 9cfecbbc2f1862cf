import { inspect } from "node:util";
import { CloudflareUserError } from "../../provider";
import { isolatedEnv } from "../../tools/process";
import { startStandIn, type StandIn } from "../../tools/standIn/server";
import { ACCOUNT_ID, success, wireOrganization, wireUser } from "../../tools/standIn/wire";

/** Three account ids. `A` is the stand-in's default account. */
export const [A, B, C] = [
  ACCOUNT_ID,
  "b0a1f2e3d4c5b6a798897a6b5c4d3e2f",
  "c3c2c1c0d9d8d7d6e5e4e3e2f1f0a9a8",
];

/** A Global API key. */
export const KEY = "test-global-key";

/** The address of the stand-in's user. */
export const EMAIL = "alice@example.com";

/** The values of that user's personal fields. */
export const PERSONAL = ["email", "first_name", "last_name", "country", "telephone", "zipcode"].map(
  (field) => String(wireUser()[field]),
);

/** Two accounts as Cloudflare names them at sign-up, by id. */
export const DEFAULT_NAMES = { [A]: `${EMAIL}'s Account`, [B]: "bob@example.com's Account" };

/** How a message shows either of those names. */
export const MASKED_NAME = "***@example.com's Account";

/** A token of an account. */
export const ACCOUNT_TOKEN = "cfat_test-token";

/** The stand-in's login for a token of this account. */
export const accountLogin = (id: string, token = {}) => ({
  owner: id,
  accounts: [{ id, name: "Production" }],
  token,
});

/** The stand-in's login for a member of these accounts, given as names by id. */
export function memberLogin(namesById: Record<string, string>, changes = {}) {
  const accounts = Object.entries(namesById).map(([id, name]) => wireOrganization(id, name));
  return { user: wireUser({ organizations: accounts, ...changes }), accounts };
}

/** The answer to `GET /user`, with changes. */
export const userReply = (changes = {}) => success(wireUser(changes));

/** Starts a stand-in for each test, and points this process's environment at it alone. */
export function useStandIn() {
  const standIn = {} as StandIn;
  const original = process.env;
  beforeEach(async () => {
    Object.assign(standIn, await startStandIn());
    process.env = { ...isolatedEnv(), ...standIn.env };
  });
  afterEach(async () => {
    process.env = original;
    await standIn.close();
  });
  return standIn;
}

/** How many requests the stand-in has had for a path. */
export const countRequests = (standIn: StandIn, path = "user") =>
  standIn.requests.filter((request) => request.path === path).length;

/** Everything that a logger could get out of a value. */
export const exposed = (value) =>
  inspect(value, { depth: null, showHidden: true, maxStringLength: null, maxArrayLength: null });

/** The `CloudflareUserError` that the promise must reject with. */
export async function errorOf(promise: Promise<unknown>): Promise<CloudflareUserError> {
  const outcome = await promise.catch((error) => error);
  expect(outcome).toBeInstanceOf(CloudflareUserError);
  return outcome;
}

/** Checks that the text has each of the words, in any letter case. */
export function expectMentions(text: string, words: string[]) {
  for (const word of words) expect(text.toLowerCase()).toContain(word.toLowerCase());
}

/** Checks that the text has none of the words, in any letter case. */
export function expectOmits(text: string, words: string[]) {
  for (const word of words) expect(text.toLowerCase()).not.toContain(word.toLowerCase());
}
