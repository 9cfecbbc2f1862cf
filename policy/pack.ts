// What Pulumi runs for --policy-pack. It starts a server, and must print nothing else.

import { PolicyPack } from "@pulumi/policy";
import { policies } from "./index";

new PolicyPack("cloudflare-user", { policies });
