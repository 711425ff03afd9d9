export const LOOKUP = `
protocol Lookup(reliable role Client, role Server, reliable role Backup) {
  local Client {
    query(string) to Server;
    choice at Server { answer(int) from Server; } or { crash from Server; query(string) to Backup; answer(int) from Backup; }
  }
  local Server { query(host: string) from Client; do Reply; }
  local Reply at Server { answer(int) to Client; }
  local Backup { crash from Server; query(string) from Client; answer(int) to Client; }
}`;

export const STREAM = `
protocol Stream(reliable role Source, reliable role Sink) {
  local Source { rec L { choice at Source { item(real) to Sink; continue L; } or { done() to Sink; } } }
  local Sink { rec L { choice at Source { item(weight: real) from Source; continue L; } or { done() from Source; } } }
}`;

export const HAND = `
protocol Hand(reliable role Giver, role Taker) {
  local Giver { job(Lookup@Reply) to Taker; }
  local Taker { job(line: Lookup@Reply) from Giver; }
}`;

/** The protocols come last, so that the lines of the processes keep their numbers. */
export const withProtocols = (processes: string) => `${processes}\n${LOOKUP}\n${STREAM}\n${HAND}\n`;

export const LOOKUP_PLAYERS = `
process client(c: Lookup@Client) {
  send c[Server] query("a");
  receive c[Server] {
    answer(n) { print("server", n); }
    crash { send c[Backup] query("a"); receive c[Backup] answer(n); print("backup", n); }
  }
}
process server(c: Lookup@Server) { receive c[Client] query(host); send c[Client] answer(1); }
process backup(c: Lookup@Backup) { receive c[Server] crash; receive c[Client] query(host); send c[Client] answer(2); }`;

export const SINK = `
process sink(c: Stream@Sink) { rec L { receive c[Source] { item(x) { print(x / 2); continue L; } done { } } } }`;
