import { readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { mustRun } from "../process";

/** A private CA's file, and a server's key with a certificate that the CA has signed. */
export interface Certified {
  caFile: string;
  tls: { key: Buffer; cert: Buffer };
}

/** Makes a CA in the folder, and certifies this name with it. */
export async function certify(cwd: string, altName = "IP:127.0.0.1"): Promise<Certified> {
  const file = (name: string): string => path.join(cwd, name);
  await writeFile(file("extensions"), `subjectAltName=${altName}`);
  const newKey = "-newkey rsa:2048 -nodes";
  for (const command of [
    `req -x509 ${newKey} -keyout ca.key -out ca.pem -subj /CN=test-ca -days 2`,
    `req ${newKey} -keyout key.pem -out request.pem -subj /CN=test-server`,
    "x509 -req -in request.pem -CA ca.pem -CAkey ca.key -set_serial 1 -extfile extensions -days 2 -out cert.pem",
  ]) {
    await mustRun("openssl", command.split(" "), { cwd });
  }
  const tls = { key: await readFile(file("key.pem")), cert: await readFile(file("cert.pem")) };
  return { caFile: file("ca.pem"), tls };
}
