import { setTimeout as sleep } from "node:timers/promises";
import { CloudflareUserError } from "../errors";
import type { Settings } from "../settings/resolve";
import type { Connection } from "./http";
import { interpret, type Endpoint } from "./interpret";

const FIRST_BACKOFF_SECONDS = 0.5;
const MAX_BACKOFF_SECONDS = 8;
const MAX_RETRY_AFTER_SECONDS = 60;

/** The endpoint's answer, after as many attempts as passing trouble needs and the settings allow. */
export async function getWithRetries<T>(
  endpoint: Endpoint<T>,
  connection: Connection,
  settings: Settings,
): Promise<T> {
  for (let retries = 0; ; retries++) {
    const reply = await connection.send(endpoint.path, settings.timeoutSeconds);
    const answered = !(reply instanceof CloudflareUserError);
    const outcome = answered ? interpret(reply, endpoint, settings) : reply;
    if (!(outcome instanceof CloudflareUserError)) return outcome;

    if (outcome.kind !== "rate-limit" && outcome.kind !== "unavailable") throw outcome;
    const asked = answered ? (reply.retryAfterSeconds ?? 0) : 0;
    const isTooLong = asked > MAX_RETRY_AFTER_SECONDS;
    // An outage can end sooner than announced, but a rate limit cannot.
    if (isTooLong && outcome.kind === "rate-limit") throw outcome;
    if (retries >= settings.maxRetries) throw outcome;
    const seconds = Math.max(isTooLong ? 0 : asked, backoffSeconds(retries));
    const [cause = ""] = outcome.message.split("\n");
    settings.context.warn(
      `${cause} Trying again in ${seconds.toFixed(1)} s (retry ${retries + 1} of ${settings.maxRetries}).`,
    );
    await sleep(seconds * 1000);
  }
}

function backoffSeconds(retries: number): number {
  const ceiling = Math.min(FIRST_BACKOFF_SECONDS * 2 ** retries, MAX_BACKOFF_SECONDS);
  return ceiling * (0.5 + Math.random() / 2);
}
