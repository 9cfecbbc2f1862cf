import { setTimeout as sleep } from "node:timers/promises";
import type { z } from "zod";
import type { Account } from "../identity/accounts";
import { CloudflareUserError } from "../errors";
import { send } from "./http";
import { interpret, retryAfterSeconds } from "./reply";
import { accountsBody, userBody } from "./schemas";
import type { Settings } from "../settings/resolve";
import type { Profile } from "../types";

const PAGE_SIZE = 50;
const MAX_PAGES = 200;
const FIRST_BACKOFF_SECONDS = 0.5;
const MAX_BACKOFF_SECONDS = 8;
const MAX_RETRY_AFTER_SECONDS = 60;

/** The two reads. Each runs at most once, and its result or failure is kept. */
export interface Client {
  user: () => Promise<Profile>;
  /** Every account that the credential reaches; none where Cloudflare refuses to list them. */
  accounts: () => Promise<Account[]>;
}

/** A client for one credential. It sends nothing until asked. */
export function createClient(settings: Settings): Client {
  let user: Promise<Profile> | undefined;
  let accounts: Promise<Account[]> | undefined;
  return {
    user: () => (user ??= get("/user", userBody, settings)),
    accounts: () => (accounts ??= listAccounts(settings).catch(noneIfRefused)),
  };
}

// Any other failure fails the read, or an outage would change the outputs.
function noneIfRefused(error: unknown): Account[] {
  if (error instanceof CloudflareUserError && error.kind === "auth") return [];
  throw error;
}

async function listAccounts(settings: Settings): Promise<Account[]> {
  const accounts: Account[] = [];
  const seen = new Set<string | null>();
  for (let page = 1; page <= MAX_PAGES; page++) {
    const path = `/accounts?page=${page}&per_page=${PAGE_SIZE}`;
    const { result, result_info: totals } = await get(path, accountsBody, settings);
    const before = seen.size;
    for (const { id, name } of result) seen.add(id ?? name);
    // The server can ignore `page` and repeat itself, so a page with nothing new is the end too.
    if (seen.size === before) return accounts;
    for (const account of result) accounts.push(account);
    if (
      page >= (totals?.total_pages ?? Infinity) ||
      seen.size >= (totals?.total_count ?? Infinity)
    ) {
      return accounts;
    }
  }
  throw new CloudflareUserError(
    "response",
    `GET /accounts did not end within ${MAX_PAGES} pages.\n` +
      "Use a token that is limited to the accounts you deploy to.",
  );
}

async function get<T>(path: string, schema: z.ZodType<T>, settings: Settings): Promise<T> {
  for (let retries = 0; ; retries++) {
    const reply = await send(path, settings).catch((error: unknown) => {
      if (error instanceof CloudflareUserError) return error;
      throw error;
    });
    const answered = !(reply instanceof CloudflareUserError);
    const outcome = answered ? interpret(reply, schema, path, settings.credential) : reply;
    if (!(outcome instanceof CloudflareUserError)) return outcome;

    // A refused credential is never sent again: repeats lock the user out.
    if (outcome.kind !== "rate-limit" && outcome.kind !== "unavailable") throw outcome;
    const asked = answered && outcome.kind === "rate-limit" ? (retryAfterSeconds(reply) ?? 0) : 0;
    if (retries >= settings.maxRetries || asked > MAX_RETRY_AFTER_SECONDS) throw outcome;
    await sleep(Math.max(asked, backoffSeconds(retries)) * 1000);
  }
}

function backoffSeconds(retries: number): number {
  const ceiling = Math.min(FIRST_BACKOFF_SECONDS * 2 ** retries, MAX_BACKOFF_SECONDS);
  return ceiling * (0.5 + Math.random() / 2);
}
