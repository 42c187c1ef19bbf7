/** What a decoder throws instead of going past the room that it was given. */
export function tooLong(maxLength: number): Error {
  return new Error(`it holds more than the ${maxLength} bytes expected`);
}
