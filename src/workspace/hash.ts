import { hash as digest } from "node:crypto";

export function hash(content: string | Buffer): string {
  return digest("sha256", content).slice(0, 32);
}
