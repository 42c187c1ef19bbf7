/** A request that is answered with one of the ICD's error codes. The message goes to the subscriber. */
export class Refusal extends Error {
  readonly status: 400 | 401 | 403 | 404 | 429 | 503;

  constructor(status: Refusal["status"], message: string) {
    super(message);
    this.status = status;
  }
}
