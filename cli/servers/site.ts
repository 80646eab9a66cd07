import { Client, Connection, isGrpcServiceError } from '@temporalio/client';
import { type ClientConnectConfig, loadClientConnectConfig } from '@temporalio/envconfig';
import { DsiClient } from '../../client/dsi-client.js';
import { InputError } from '../../core/problems.js';
import { type Claim, claimOn } from '../../worker/local/claims.js';
import { DEFAULT_QUEUE, type ServerOptions } from '../options.js';

/** A Temporal server that a command is connected to. */
export interface Site {
  address: string;
  client: Client;
  dsi: DsiClient;
  /** For a local server. */
  claim?: Claim;
}

const CONNECT_LIMIT_MS = 10_000;
const GRPC = { deadlineExceeded: 4, notFound: 5, permissionDenied: 7, unavailable: 14, unauthenticated: 16 };

/** The cluster that Temporal's own settings name, if they name one. */
export function configuredCluster(): ClientConnectConfig | undefined {
  try {
    const config = loadClientConnectConfig();
    return config.connectionOptions.address ? config : undefined;
  } catch (error) {
    throw new InputError(`Temporal's settings cannot be read: ${(error as Error).message}`);
  }
}

export async function connectToCluster(config: ClientConnectConfig, options: ServerOptions): Promise<Site> {
  const { connectionOptions, namespace = 'default' } = config;
  const address = connectionOptions.address ?? '';
  try {
    const connection = await Connection.connect({ ...connectionOptions, connectTimeout: CONNECT_LIMIT_MS });
    const client = new Client({ connection, namespace });
    await client.withDeadline(Date.now() + CONNECT_LIMIT_MS, () =>
      connection.workflowService.describeNamespace({ namespace }),
    );
    return { address, client, dsi: new DsiClient(client, options) };
  } catch (error) {
    throw new Error(describeRefusal(error, address, namespace));
  }
}

export async function connectToLocal(claim: Claim): Promise<Site> {
  const { address } = claim;
  // A company's proxy cannot reach our loopback.
  const connection = await Connection.connect({ address, channelArgs: { 'grpc.enable_http_proxy': 0 } });
  const client = new Client({ connection });
  return { address, client, dsi: new DsiClient(client, { taskQueue: DEFAULT_QUEUE }), claim };
}

function describeRefusal(error: unknown, address: string, namespace: string): string {
  const server = `The Temporal server at ${address}`;
  const code = grpcCode(error);
  if (code === GRPC.notFound) return `${server} has no namespace ${namespace}. Check TEMPORAL_NAMESPACE.`;
  if (code === GRPC.permissionDenied || code === GRPC.unauthenticated) {
    return `${server} denies access to the namespace ${namespace}. Check TEMPORAL_API_KEY and TEMPORAL_NAMESPACE.`;
  }
  return (
    `${server} cannot be reached (${(error as Error).message}). ` +
    'Check that it is running, and check TEMPORAL_ADDRESS and the TEMPORAL_TLS settings.'
  );
}

/** Whether this is a local server whose command has ended. */
export function hasEnded({ claim }: Pick<Site, 'claim'>): boolean {
  return claim !== undefined && claimOn(claim.root, claim.kind)?.address !== claim.address;
}

export function isUnreachable(error: unknown): boolean {
  return grpcCode(error) === GRPC.unavailable || grpcCode(error) === GRPC.deadlineExceeded;
}

function grpcCode(error: unknown): number | undefined {
  if (isGrpcServiceError(error)) return error.code;
  return error instanceof Error ? grpcCode(error.cause) : undefined;
}
