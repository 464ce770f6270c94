const LISTED_CHOICES = 20;
const LONGEST_COMPARED = 100;

/** Edits (insert, delete, replace, swap neighbours) that turn one word into another. */
function editDistance(a: string, b: string): number {
  const table: number[][] = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    table.push(row);
    for (let j = 1; j <= b.length; j++) {
      const replace = table[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(replace, table[i - 1][j] + 1, row[j - 1] + 1);
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], table[i - 2][j - 2] + 1);
      }
    }
  }
  return table[a.length][b.length];
}

/** The remedy for an unknown word: the closest known one if any is close, else the choices. */
export function suggest(word: string, known: Iterable<string>): string {
  const choices = [...new Set(known)];
  if (choices.length === 0) return "None is defined here.";
  const folded = word.slice(0, LONGEST_COMPARED).toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.floor((folded.length + 1) / 3) + 1;
  for (const choice of choices) {
    const distance = editDistance(folded, choice.slice(0, LONGEST_COMPARED).toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [choice, distance];
  }
  if (best !== undefined) return `Did you mean "${best}"?`;
  const rest = choices.length - LISTED_CHOICES;
  const listed = choices.slice(0, LISTED_CHOICES).join(", ");
  return `Choose from: ${listed}${rest > 0 ? ` and ${rest} more` : ""}.`;
}
