/** Remembers what each cell held, so that the search can take a choice back. */
export class Trail {
  length = 0;
  private readonly arrays: Int32Array[] = [];
  private readonly indices: number[] = [];
  private readonly values: number[] = [];

  set(cells: Int32Array, index: number, value: number): void {
    if (cells[index] === value) return;
    const at = this.length++;
    this.arrays[at] = cells;
    this.indices[at] = index;
    this.values[at] = cells[index];
    cells[index] = value;
  }

  undo(length: number): void {
    while (this.length > length) {
      const at = --this.length;
      this.arrays[at][this.indices[at]] = this.values[at];
    }
  }
}
