// The token needs User Details Read. In Production it needs Workers R2 Storage Write and Zone Write,
// and the bucket needs an R2 subscription. In Staging it needs Workers KV Storage Write.

import * as cloudflare from "@pulumi/cloudflare";
import { CloudflareUser } from "pulumi-cloudflare-user";

// One credential, so these two share their request.
const production = new CloudflareUser("production", { account: "Production" });
const staging = new CloudflareUser("staging", { account: "Staging" });

/** Where production keeps its files. */
export const bucket = new cloudflare.R2Bucket("assets", {
  accountId: production.accountId,
  name: "assets",
}).name;

/** A zone names its account as `account.id`. */
export const zone = new cloudflare.Zone("site", {
  account: { id: production.accountId },
  name: "example.com",
}).name;

/** Where staging keeps its sessions. */
export const namespace = new cloudflare.WorkersKvNamespace("sessions", {
  accountId: staging.accountId,
  title: "sessions",
}).title;
