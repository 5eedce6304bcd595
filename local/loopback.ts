// The local servers have no authorization, so they answer only this machine, and no web page but their own.
import type { IncomingMessage, Server } from "node:http";
import type { AddressInfo } from "node:net";

export const HOST = "127.0.0.1";

export function originsOf(port: number): string[] {
  return [HOST, "localhost"].map((name) => new URL(`http://${name}:${port}`).origin);
}

/** A foreign `Host` means a rebound DNS name; a foreign `Origin`, another site's page. */
export function isForeign({ headers, socket }: IncomingMessage, pageOrigins: readonly string[]): boolean {
  // S3 clients may put the bucket in front of the name.
  const host = headers.host?.toLowerCase().replace(/^[a-z0-9-]+\.(?=localhost\b)/, "");
  if (!originsOf(socket.localPort ?? 0).includes(`http://${host}`)) return true;
  // An image or a script that another site's page asks for comes with no `Origin`. A link that is followed does no harm.
  const isEmbedded =
    headers["sec-fetch-mode"] === "no-cors" && /^(cross|same)-site$/.test(`${headers["sec-fetch-site"]}`);
  if (isEmbedded) return true;
  return headers.origin !== undefined && !pageOrigins.includes(headers.origin);
}

export const REFUSAL = "this server takes no request from a foreign Host or Origin";

/** Gives the port, which is a free one for 0. */
export function listen(server: Server, port: number): Promise<number> {
  // A run may block this process, and an idle timer that fires afterwards would cut a request that is already waiting.
  server.keepAliveTimeout = 0;
  return new Promise((resolve, reject) => {
    server.once("error", reject).listen(port, HOST, () => resolve((server.address() as AddressInfo).port));
  });
}

export function close(server: Server): Promise<void> {
  return new Promise((resolve) => {
    server.close(() => resolve());
    server.closeAllConnections();
  });
}
