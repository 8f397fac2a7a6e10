// A small server on loopback, closed when the test ends.

import { once } from "node:events";
import { createServer } from "node:http";

/** `handle` gives a status, headers and a body. Returns the server's origin. */
export async function listen(test, handle) {
  const server = createServer(async (request, response) => {
    const url = new URL(request.url, `http://${request.headers.host}`);
    const [status, headers, body] = await handle(url, request).catch((error) => [
      502,
      {},
      `${error}`,
    ]);
    response.writeHead(status, headers).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  test.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}
