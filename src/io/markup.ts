const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** What XML forbids, and the controls that would turn the text around them backwards. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\uFFFE\uFFFF\u202A-\u202E\u2066-\u2069]/gu;

/** Text for HTML or SVG, as content or as an attribute. What cannot be printed becomes U+FFFD. */
export function escapeMarkup(text: string): string {
  return text
    .replace(UNPRINTABLE, (character) => (/\s/.test(character) ? ' ' : '\uFFFD'))
    .replace(/[&<>"']/g, (character) => ENTITIES[character]);
}
