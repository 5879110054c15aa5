// Reads Jetstream with one of npm's clients, matches each event against a set of DIDs, and prints what that cost.
import { readFileSync } from "node:fs";
import { JetstreamSubscription } from "@atcute/jetstream";
import { Jetstream } from "@skyware/jetstream";
import WebSocket from "ws";

const [client, url] = process.argv.slice(2);
const [warmUp, measured] = process.argv.slice(4).map(Number);
const filter = new Set(readFileSync("filter.txt", "utf8").split("\n"));
let frames = 0, matches = 0, cpuBefore, started;

function read(event) {
  if (filter.has(event.did)) matches++;
  if (++frames === warmUp) [matches, cpuBefore, started] = [0, process.cpuUsage(), performance.now()];
  if (frames < warmUp + measured) return;

  const { user, system } = process.cpuUsage(cpuBefore);
  const framesPerSecond = (measured * 1000) / (performance.now() - started);
  console.log(JSON.stringify({ package: client, cpuMicroseconds: (user + system) / measured, framesPerSecond, matches }));
  process.exit();
}

if (client.startsWith("@skyware")) {
  new Jetstream({ endpoint: url, ws: WebSocket }).on("commit", read).start();
} else {
  // Without validation, which is its fastest setting.
  for await (const event of new JetstreamSubscription({ url, validateEvents: false, ws: { WebSocket } })) read(event);
}
