interface Option {
  text: string;
  readonly isSelected: boolean;
}

/** The options of a `select` element, of which a browser shows only those that are chosen. */
export class DropDown {
  readonly #isMultiple: boolean;
  readonly #options: Option[] = [];

  constructor(isMultiple: boolean) {
    this.#isMultiple = isMultiple;
  }

  addOption(isSelected: boolean): void {
    this.#options.push({ text: "", isSelected });
  }

  write(text: string): void {
    const option = this.#options.at(-1);
    if (option) option.text += text;
  }

  /** One line for each chosen option. */
  get shown(): string {
    const selected = this.#options.filter(({ isSelected }) => isSelected);
    if (this.#isMultiple) return selected.map(({ text }) => text).join("\n");
    return (selected.at(-1) ?? this.#options[0])?.text ?? "";
  }
}
