// The token needs User Details Read. In production it needs Workers R2 Storage Write and Zone Write,
// and the bucket needs an R2 subscription. In staging it needs Workers KV Storage Write.

import * as cloudflare from "@pulumi/cloudflare";
import { CloudflareUser } from "pulumi-cloudflare-user";

// One credential, so these two share their request.
const production = new CloudflareUser("production", {
  account: "a1b2c3d4e5f60718293a4b5c6d7e8f90",
});
const staging = new CloudflareUser("staging", { account: "b0a1f2e3d4c5b6a798897a6b5c4d3e2f" });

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
