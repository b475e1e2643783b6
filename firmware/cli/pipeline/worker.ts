/** A demodulator's thread. It sleeps on the ring, and is woken by samples, marks and requests. */
import { setFlagsFromString } from 'node:v8';
import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { SampleRing } from '../../../hal/ring.js';
import { keepNurserySmall } from '../heap.js';
import { Demodulator } from './demodulator.js';
import type { Report, Request } from './messages.js';

export type ToWorker = Request | { type: 'drain' };

export interface FromWorker {
  reports: Report[];
  /** How many `drain` requests this answers. */
  drained: number;
}

/** Bounds what a backlog can pile up before any of it is delivered. */
const MAX_BATCH = 256;

// The hot loops are kernels, so optimising the control code around them costs more than it saves, unless that code
// is really busy. This is set only now, because Node's cached start-up code is valid only under the default flags.
setFlagsFromString('--interrupt-budget=1000000');
keepNurserySmall();

const port = parentPort as MessagePort;
const ring = new SampleRing(workerData as SharedArrayBuffer);
const reports: Report[] = [];
let drains = 0;

function nextRequest(): Request | undefined {
  for (;;) {
    const message = receiveMessageOnPort(port)?.message as ToWorker | undefined;
    if (message?.type !== 'drain') return message;
    drains++;
  }
}

function post(drained: number): void {
  const batch: FromWorker = { reports: reports.splice(0), drained };
  const sounds = batch.reports.flatMap(({ finding }) =>
    finding.type === 'sound' ? [finding.samples.buffer as ArrayBuffer] : [],
  );
  port.postMessage(batch, sounds);
  drains -= drained;
}

const demodulator = new Demodulator(ring, nextRequest, (report) => reports.push(report));
for (;;) {
  const { news } = ring;
  // Only a request that came before this look at the ring is sure to have its samples in it.
  const asked = drains;
  if (await demodulator.step()) {
    if (reports.length >= MAX_BATCH) post(0);
  } else if (asked === drains) {
    if (reports.length > 0 || drains > 0) post(drains);
    ring.wait(news);
  }
}
