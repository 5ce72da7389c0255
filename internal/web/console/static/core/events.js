// Reads server-sent events with fetch, because EventSource cannot send a token.

import { open } from "./api.js";

/**
 * Yields the gateway's events until the stream ends.
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<{name: string, data: any}>}
 */
export async function* events(signal) {
  const response = await open("/events", { signal });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const blocks = (unfinished + chunk.value).split("\n\n");
    unfinished = blocks.pop();
    for (const block of blocks) {
      const data = fieldOf(block, "data:");
      if (data) yield { name: fieldOf(block, "event:"), data: JSON.parse(data) };
    }
  }
}

function fieldOf(block, prefix) {
  const lines = block.split("\n").filter((line) => line.startsWith(prefix));
  return lines.map((line) => line.slice(prefix.length).trim()).join("\n");
}
