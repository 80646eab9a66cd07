// A worker names its root in its identity. Clients learn from it what paths in workflow input are relative to.
import { hostname } from 'node:os';

export function identityFor(root: string): string {
  const plain = `${process.pid}@${hostname()}`;
  const full = `${plain} root=${root}`;
  // The server refuses a longer one.
  return Buffer.byteLength(full) <= 255 ? full : plain;
}

export function rootIn(identity: string): string | undefined {
  return /^\S+ root=(.+)$/s.exec(identity)?.[1];
}
