// Reads Jetstream with one of npm's clients, matches each event against a set of DIDs, and prints what that cost.
import { readFileSync } from "node:fs";
import { JetstreamSubscription } from "@atcute/jetstream";
import { Jetstream } from "@skyware/jetstream";
import koffi from "koffi";
import PlainSocket from "ws";

const [client, url, encoding] = process.argv.slice(2);
const [warmUp, measured] = process.argv.slice(5).map(Number);
const filter = new Set(readFileSync("filter.txt", "utf8").split("\n"));
let frames = 0;
let matches = 0;
let cpuBefore;
let started;

// Neither client can decompress, so its socket does. To be as fast as possible, it calls the C library
// and reuses one context, one prepared dictionary and one buffer.
function zstdSocket() {
  const zstd = koffi.load(process.platform === "darwin" ? "libzstd.1.dylib" : "libzstd.so.1");
  const decompress = zstd.func(
    "size_t ZSTD_decompress_usingDDict(void *, uint8_t *, size_t, const uint8_t *, size_t, void *)",
  );
  const context = zstd.func("void *ZSTD_createDCtx()")();
  const raw = readFileSync("dictionary");
  const dictionary = zstd.func("void *ZSTD_createDDict(const uint8_t *, size_t)")(raw, raw.length);
  const json = Buffer.alloc(2 << 20);

  return class extends PlainSocket {
    constructor(address) {
      super(address, { headers: { "Socket-Encoding": "zstd" } });
    }

    // The clients ask for other types, which would cost a copy.
    set binaryType(_) {}

    emit(name, frame, ...rest) {
      if (name !== "message") return super.emit(name, frame, ...rest);

      const length = decompress(context, json, json.length, frame, frame.length, dictionary);
      return super.emit(name, json.subarray(0, length), false);
    }
  };
}

function read(event) {
  if (filter.has(event.did)) matches++;
  frames++;
  if (frames === warmUp) {
    matches = 0;
    cpuBefore = process.cpuUsage();
    started = performance.now();
  }
  if (frames < warmUp + measured) return;

  const { user, system } = process.cpuUsage(cpuBefore);
  const framesPerSecond = (measured * 1000) / (performance.now() - started);
  const cpuMicroseconds = (user + system) / measured;
  console.log(JSON.stringify({ package: client, cpuMicroseconds, framesPerSecond, matches }));
  process.exit();
}

const WebSocket = encoding === "zstd" ? zstdSocket() : PlainSocket;
if (client.startsWith("@skyware")) {
  new Jetstream({ endpoint: url, ws: WebSocket }).on("commit", read).start();
} else {
  // This client is fastest without validation.
  const subscription = new JetstreamSubscription({ url, validateEvents: false, ws: { WebSocket } });
  for await (const event of subscription) read(event);
}
