// npm start: the root stack on a real engine, against the stand-in or, with --live, Cloudflare.

import { findEngine } from "./engine/find";
import { createSandbox, type Sandbox } from "./engine/sandbox";
import { CHECKOUT, runMain } from "./process";
import { startStandIn, TOKEN } from "./standIn/server";

async function withStandIn(sandbox: Sandbox): Promise<void> {
  const standIn = await startStandIn();
  try {
    Object.assign(sandbox.env, {
      CLOUDFLARE_API_TOKEN: TOKEN,
      CLOUDFLARE_BASE_URL: standIn.baseUrl,
    });
    if ((await sandbox.operate("up")).status !== 0) throw new Error("The deployment failed.");
  } finally {
    await standIn.close();
  }
}

runMain(async () => {
  const sandbox = await createSandbox(await findEngine(), CHECKOUT, { echo: true });
  try {
    await withStandIn(sandbox);
  } finally {
    await sandbox.operate("destroy");
    await sandbox.remove();
  }
});
