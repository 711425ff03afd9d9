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

/** These three need a constant N. */
export const POLL = `
protocol Poll(reliable role Chair, role Member[N]) {
  local Chair { ask() to Member; do Count[1, 0]; }
  local Count[i, ayes] at Chair {
    if i <= N {
      choice at Member[i] { aye() from Member[i]; do Count[i + 1, ayes + 1]; }
      or { nay() from Member[i]; do Count[i + 1, ayes]; }
      or { crash from Member[i]; do Count[i + 1, ayes]; }
    } else if ayes * 2 > N { carried() to Member; } else { lost() to Member; }
  }
  local Member {
    ask() from Chair;
    choice at Member { aye() to Chair; } or { nay() to Chair; }
    choice at Chair { carried() from Chair; } or { lost() from Chair; }
  }
}`;

export const POLL_PLAYERS = `
process chair(c: Poll@Chair) { for i in 1..N { send c[Member[i]] ask(); } count[1, 0](c); }
process count[i, ayes](c: Poll@Count[i, ayes]) {
  if i <= N {
    receive c[Member[i]] { aye { count[i + 1, ayes + 1](c); } nay { } crash { } }
    count[i + 1, ayes](c);
  }
  print(ayes, "of", N);
  for j in 1..N { if ayes * 2 > N { send c[Member[j]] carried(); } else { send c[Member[j]] lost(); } }
}
process member[i](c: Poll@Member[i]) { receive c[Chair] ask(); send c[Chair] aye(); receive c[Chair] { carried { } lost { } } }
process main() { new s: Poll; par { chair(s[Chair]); } and for i in 1..N { member[i](s[Member[i]]); } }`;

export const POOL = `
global protocol Pool(reliable role Boss, role Worker[N]) ensures deadlock-free {
  rec Next {
    choice at Boss for i in 1..N {
      job(int) from Boss to Worker[i];
      try { done(result: int) from Worker[i] to Boss; } on crash from Worker[i] { }
      continue Next;
    } or {
      stop() from Boss to Worker;
    }
  }
}`;
