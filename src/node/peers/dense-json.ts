// JSON costs by its values, not by its bytes: 4 MiB of `{},` take a second and 200 MB to read. So values are counted first.

const [QUOTE, COMMA, BRACKET, BRACE, BACKSLASH] = ['"', ',', '[', '{', '\\'].map((char) => char.charCodeAt(0));

/** Whether the texts together hold more than `most` values. They need not be JSON. Short ones are not even read. */
export function isDense(texts: string[], most: number): boolean {
  if (texts.reduce((length, text) => length + text.length, 0) <= most) return false;
  return countValues(texts, most) > most;
}

/** It stops counting beyond `most`. */
export function countValues(texts: string[], most: number): number {
  let values = 0;
  for (const text of texts) {
    for (let at = 0, isInString = false; at < text.length; at++) {
      const char = text.charCodeAt(at);
      if (char === QUOTE) isInString = !isInString;
      else if (isInString) at += Number(char === BACKSLASH);
      else if ((char === COMMA || char === BRACKET || char === BRACE) && ++values > most) return values;
    }
  }
  return values;
}
