import { suggest } from '../base/options.js';

/**
 * " Did you mean …?" for a command, a flag or its value, or nothing where none is near. These are short words of a
 * common vocabulary, so that one which differs in more than a slip is most likely another word.
 */
export function suggestWord(word: string, known: readonly string[], prefix = ''): string {
  const among = (candidates: readonly string[], distance: number): string =>
    suggest(
      prefix + word,
      candidates.map((each) => prefix + each),
      distance,
    );
  if (word.length < 2) return '';
  const letters = (text: string): string => [...text].sort().join('');
  const swapped = known.filter((each) => letters(each) === letters(word));
  const longer = known.filter((each) => word.length > 2 && each.startsWith(word));
  return among(known, word.length < 6 ? 1 : 2) || among(swapped, 2) || among(longer, Infinity);
}
