/** A growing list of 32-bit whole numbers, at four bytes each. */
export class IntList {
  values = new Int32Array(64);
  length = 0;

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new Int32Array(Math.ceil(this.length * 1.5));
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  /** The numbers so far, not copied. */
  view(): Int32Array {
    return this.values.subarray(0, this.length);
  }
}
