// Joins the parts of a response into one buffer.

/** @param {(ArrayBuffer | Uint8Array)[]} parts */
export function joined(parts) {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.byteLength, 0));
  let filled = 0;
  for (const part of parts) {
    whole.set(new Uint8Array(part), filled);
    filled += part.byteLength;
  }
  return whole.buffer;
}
