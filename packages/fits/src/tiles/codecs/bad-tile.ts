/** A decoder's complaint. Whoever called it knows the file, HDU and tile to name. */
export class BadTile extends Error {}
