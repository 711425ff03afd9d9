// Stands in for `ws` in the browser's build.
export default (globalThis as { WebSocket?: unknown }).WebSocket;
