/** Runs the exchanges with one chip or bus one after the other, whether or not they fail. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  take<Result>(exchange: () => Promise<Result>): Promise<Result> {
    const result = this.last.then(exchange);
    this.last = result.catch(() => undefined);
    return result;
  }
}
