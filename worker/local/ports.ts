import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** `port` if it is free. Port 0 asks for any free one. */
export async function portIfFree(port: number, host = LOOPBACK): Promise<number | undefined> {
  const server = createServer().listen(port, host);
  try {
    await once(server, 'listening');
    return (server.address() as AddressInfo).port;
  } catch {
    return undefined;
  } finally {
    await new Promise((closed) => server.close(closed));
  }
}

export async function freePort(): Promise<number> {
  const port = await portIfFree(0);
  if (port === undefined) throw new Error(`No port of ${LOOPBACK} can be listened on.`);
  return port;
}
