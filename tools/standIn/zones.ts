// The zones of the stand-in for Cloudflare's plugin: those that it has made, and those in
// STAND_IN_ZONES. That is a JSON object, which has for a zone's id its account's, or else "gone",
// "denied" or "silent".

import { credentials } from "@grpc/grpc-js";
import { EngineClient } from "@pulumi/pulumi/proto/engine_grpc_pb";
import { LogRequest, LogSeverity } from "@pulumi/pulumi/proto/engine_pb";
import { z } from "zod";
import type { Entry } from "./journal";
import type { Wire } from "./wire";

const LISTED = z
  .record(z.string(), z.string())
  .parse(JSON.parse(process.env.STAND_IN_ZONES ?? "{}"));

const FAULTS: Record<string, string | undefined> = {
  gone: '400 Bad Request {"errors":[{"code":1001,"message":"Invalid zone identifier"}]}',
  denied: '403 Forbidden {"errors":[{"code":9109,"message":"Unauthorized to access this"}]}',
};

/** Whether the zone was deleted outside Pulumi, and its resources with it. */
export function isGone(zoneId: unknown): boolean {
  return typeof zoneId === "string" && LISTED[zoneId] === "gone";
}

/** The inputs of a listed zone, as an import finds them. */
export function inputsOfZone(id: string): Wire | undefined {
  return id in LISTED ? { account: { id: LISTED[id] }, name: "example.com" } : undefined;
}

/** The answer to `getZone`, in the shape of this version of the plugin. */
export async function getZone(id: string, journal: Entry[]): Promise<Wire> {
  const last = journal.findLast((each) => each.id === id && each.call !== "getZone");
  const account = LISTED[id] ?? (last?.call === "delete" ? undefined : last?.account) ?? "gone";
  if (account === "silent") return new Promise(() => undefined);
  const fault = FAULTS[account];
  if (fault) {
    const message = `GET "https://api.example.com/client/v4/zones/${id}": ${fault}`;
    await logError(message);
    throw Object.assign(new Error(message), { stack: "" });
  }
  const isVersion5 = process.env.STAND_IN_VERSION?.startsWith("5.");
  return isVersion5 ? { id, accountId: account } : { id, account: { id: account } };
}

// As the real plugin does, whatever its caller makes of the failure.
function logError(message: string): Promise<unknown> {
  const engine = new EngineClient(process.argv.at(-1) ?? "", credentials.createInsecure());
  const request = new LogRequest().setSeverity(LogSeverity.ERROR).setMessage(message);
  return new Promise((resolve) => engine.log(request, resolve));
}
