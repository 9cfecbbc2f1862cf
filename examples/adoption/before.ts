// The token needs Workers R2 Storage Write, and the account needs an R2 subscription.

import * as cloudflare from "@pulumi/cloudflare";

const accountId = "a1b2c3d4e5f60718293a4b5c6d7e8f90";
new cloudflare.R2Bucket("assets", { accountId, name: "assets" });
