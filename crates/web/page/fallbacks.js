// Fetches each bundled font when a text first needs it.

const FONTS = [
  { file: "NotoSansArabic.ttf", characters: /\p{Script_Extensions=Arabic}/u },
  { file: "NotoSansDevanagari.ttf", characters: /\p{Script_Extensions=Devanagari}/u },
  { file: "NotoSansCJK.otf", characters: /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{scx=Hangul}\uFF00-\uFFEF]/u },
  { file: "NotoColorEmoji.ttf", characters: /[\p{Extended_Pictographic}\p{Regional_Indicator}]/u },
];

/** @type {Set<string>} */
const loaded = new Set();

/** @param {import("./curvetext_web.js").Demo} demo */
export async function loadFallbacks(demo) {
  for (const { file, characters } of FONTS) {
    if (loaded.has(file) || !characters.test(demo.missing())) continue;
    const response = await fetch(file).catch(() => undefined);
    if (!response?.ok) throw new Error(`${file} could not be fetched. Check your connection, and type on.`);
    demo.addFallback(new Uint8Array(await response.arrayBuffer()));
    loaded.add(file);
  }
}
