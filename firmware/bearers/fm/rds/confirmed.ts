/** A field that is believed once it has come the same twice running, since even a good check lets errors through. */
export class Confirmed<Value> {
  value?: Value;
  private last?: Value;

  add(value: Value): void {
    if (value === this.last) this.value = value;
    this.last = value;
  }
}
