/** What components/explore/standalone.py has put into the document. */

/** @type {import("../payloads.mjs").Held} */
export const held = JSON.parse(document.getElementById("held").textContent);

/** Base64 of gzip, as a Response to read the content from. */
export function unpacked(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length).map((_, i) => letters.charCodeAt(i));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}
