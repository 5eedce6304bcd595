// Where in the console one is. It is kept in the address, so that Back and bookmarks work.

export interface Place {
  readonly run?: string;
  readonly recipe?: string;
  readonly status?: string;
}

export function hrefOf(place: Place): string {
  return `#${new URLSearchParams(Object.entries(place).filter(([, value]) => value))}`;
}

export function currentPlace(): Place {
  return Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
}

export function goTo(place: Place): void {
  location.hash = hrefOf(place);
}
