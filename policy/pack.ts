// What Pulumi runs for --policy-pack. It starts a server, and must print nothing else.
// It is the `main` of this folder's package.json, so import "policy/index", never the folder.

import { PolicyPack } from "@pulumi/policy";
import { policies } from "./index";

new PolicyPack("cloudflare-user", { policies });
