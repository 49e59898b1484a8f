// The types of engine.js, which TeaVM makes. The Java classes of the same names say what each method means.

export interface Page {
  announce(wantedPeers: number, bytesLeft: number, track: number, positionMillis: number, reachable: boolean): void;
  dial(peer: string): void;
  send(link: number, data: Int8Array<ArrayBuffer>): void;
  hangUp(link: number): void;
  fetch(request: number, target: string): void;
  abort(request: number): void;
  probe(path: string, bytes: number): void;
  hash(check: number, content: Int8Array<ArrayBuffer>): void;
  deliver(reader: number, content: Int8Array<ArrayBuffer>, bytesPerSecond: number): void;
  giveUp(reader: number): void;
  wakeAt(millis: number): void;
}

export interface Gauges {
  isLargeNetwork(): boolean;
  estimatedPeers(): number;
  bytesFromOrigin(): number;
  bytesFromPeers(): number;
  bytesHeld(): number;
  corruptPieces(): number;
  count(key: string): number;
  trackCount(): number;
  trackName(track: number): string;
  sources(track: number): Int8Array;
}

export interface Tab {
  peerId(): string;
  infoHash(): string;
  revision(): string;
  carries(path: string, start: number, end: number): boolean;
  tracker(): string;
  isPrivate(): boolean;
  gauges(): Gauges;
  startUpProgress(): number;
  onWakeUp(now: number): void;
  read(now: number, reader: number, path: string, start: number, end: number, bufferMillis: number): void;
  onBuffer(now: number, reader: number, bufferMillis: number): void;
  endRead(now: number, reader: number): void;
  onLoading(now: number, loading: boolean): void;
  onPlainBytes(now: number, path: string, start: number, content: Int8Array): void;
  onPlainTiming(askedAt: number, answeredAt: number, endedAt: number, bytes: number): void;
  onTrackerReply(now: number, intervalSeconds: number, seeders: number, leechers: number, peers: string, near: string): void;
  onTrackerFailure(now: number): void;
  onDialFailure(now: number, peer: string): void;
  onLinkOpened(now: number, link: number, peer: string, dialled: boolean): void;
  onLinkData(now: number, link: number, data: Int8Array): void;
  onDrained(now: number, link: number): void;
  onLinkClosed(now: number, link: number): void;
  onOriginHead(now: number, request: number, status: number, piece: string, wait: string, holders: string): void;
  onOriginStreams(now: number, streams: number): void;
  onOriginBody(now: number, request: number, body: Int8Array): void;
  onOriginFailure(now: number, request: number): void;
  onHashed(now: number, check: number, hash: Int8Array): void;
}

export function open(now: number, briefing: Int8Array, seed: number, memoryBytes: number, page: Page): Tab;
