import { findEngine } from "../../tools/engine/find";

/** Jest's global set-up: a first install takes minutes, and must not count against a test. */
export default async function installEngine() {
  await findEngine();
}
