// What the gateway's event stream has said, and whether it is still saying it.

import { ask } from "./api.js";
import { redraw } from "./dom.js";
import { events } from "./events.js";

// The gateway speaks at least once a second.
const SILENCE_MS = 3000;
const RECONNECT_MS = 1000;
const HIDDEN_POLL_MS = 10_000;
const KEPT_DECISIONS = 50;
const KEPT_TRAIL_SECONDS = 90;

export const live = {
  /** @type {"connecting" | "live" | "lost"} */
  connection: "connecting",
  /** Counts the streams opened. What happened between two has to be loaded. */
  stream: 0,
  /** The latest Status; its time is that of the last data. */
  status: null,
  /** Each Limit by limitKey. @type {Map<string, any>} */
  limits: new Map(),
  /** Each limit's latest changes, a point for each status. @type {Map<string, {time: number, used_pct: string, peak_pct: string}[]>} */
  trails: new Map(),
  /** The latest decisions of this stream and this business day, the newest first. */
  decisions: [],
};

/**
 * @param {{member: string, limit: string, underlying: string}} limit
 * @returns {string}
 */
export const limitKey = ({ member, limit, underlying }) => `${member}\n${limit}\n${underlying}`;

/** @returns {number} the gateway's clock at its last word, which stands still while the stream is lost */
export const gatewayTime = () => Date.parse(live.status.time);

/** @returns {boolean} whether the gateway is a cluster's node that does not lead */
export const isFollower = () => Boolean(live.status?.cluster) && live.status.cluster.leader !== live.status.cluster.node;

function extendTrail(key, pct) {
  const trail = live.trails.get(key) ?? [];
  const time = gatewayTime();
  const same = trail.at(-1)?.time === time ? trail.pop() : null;
  trail.push({ time, used_pct: pct, peak_pct: Number(same?.peak_pct) > Number(pct) ? same.peak_pct : pct });
  live.trails.set(key, trail.filter((point) => point.time > time - KEPT_TRAIL_SECONDS * 1000));
}

const receive = {
  status(status) {
    if (status.business_date !== live.status?.business_date) Object.assign(live, { decisions: [], trails: new Map() });
    live.status = status;
  },
  limits({ limits }) {
    // Only with its first list, which is whole, does a stream make the figures current.
    if (live.connection !== "live") {
      Object.assign(live, { connection: "live", stream: live.stream + 1, limits: new Map(), decisions: [] });
    }
    for (const limit of limits) {
      live.limits.set(limitKey(limit), limit);
      extendTrail(limitKey(limit), limit.used_pct);
    }
  },
  decisions({ decisions }) {
    live.decisions = [...decisions, ...live.decisions].slice(0, KEPT_DECISIONS);
  },
};

async function follow(stop) {
  const silence = new AbortController();
  const watch = () => setTimeout(() => silence.abort(), SILENCE_MS);
  let watchdog = watch();
  for await (const { name, data } of events(AbortSignal.any([stop, silence.signal]))) {
    clearTimeout(watchdog);
    watchdog = watch();
    receive[name]?.(data);
    redraw();
  }
  throw new Error("the stream has ended");
}

async function poll(stop) {
  const status = await ask("/status");
  if (stop.aborted) return;
  receive.status(status);
  live.connection = "connecting";
}

async function repeat(attempt, pauseMillis, stop) {
  while (!stop.aborted) {
    try {
      await attempt(stop);
    } catch (problem) {
      // The token has been revoked, which the sign-in page will say.
      if (problem.status === 401) return location.reload();
      if (!stop.aborted) live.connection = "lost";
    }
    redraw();
    await new Promise((wake) => setTimeout(wake, pauseMillis));
  }
}

/** Keeps `live` current. A hidden tab polls in place of streaming, as a browser allows only six connections to a host. */
export function connect() {
  let current;
  const start = () => {
    current?.abort();
    current = new AbortController();
    if (live.connection === "live") live.connection = "connecting";
    if (document.hidden) repeat(poll, HIDDEN_POLL_MS, current.signal);
    else repeat(follow, RECONNECT_MS, current.signal);
    redraw();
  };
  document.addEventListener("visibilitychange", start);
  start();
}
