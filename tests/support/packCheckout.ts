import path from "node:path";
import { name, version } from "../../package.json";
import { CHECKOUT, mustRun } from "../../tools/process";
import installEngine from "./installEngine";

/** The checkout, as `npm pack` packs it for a user. */
export const TARBALL = path.join(CHECKOUT, `build/${name}-${version}.tgz`);

/** Jest's global set-up for the package tests. Packing builds dist/ anew, so no test may do it. */
export default async function packCheckout() {
  await installEngine();
  await mustRun("npm", ["pack", "--pack-destination", path.dirname(TARBALL)], { cwd: CHECKOUT });
}
